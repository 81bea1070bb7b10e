import { repositoryPath } from '../common/repository-path.js'
import { printable } from '../common/text.js'
import { inFull, type Report } from '../engine/results.js'
import { summaryLine, unreadLines } from './summary.js'
import type { View } from './view.js'

const escapeData = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent))
const escapeProperty = (text: string): string => printable(text.replace(/[%\r\n:,]/g, encodeURIComponent))

/** Workflow commands, which GitHub Actions shows as annotations. */
export function github(report: Report, view?: View): string {
  const commands = report.findings.map((finding) => {
    const { severity, file, line, column, rule } = finding
    return `::${severity} file=${escapeProperty(repositoryPath(file))},line=${line},col=${column},title=${escapeProperty(rule)}::${escapeData(inFull(finding))}\n`
  })
  const notices = unreadLines(report.unread, view).map((line) => `::notice title=buildgate::${escapeData(line)}\n`)
  return `${commands.join('')}${notices.join('')}${summaryLine(report)}\n`
}
