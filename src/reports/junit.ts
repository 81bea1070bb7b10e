import { printable } from '../common/text.js'
import { inFull, objectOf, type PlacedFinding, type Report, type Skipped, type Unread } from '../engine/results.js'
import { junitXml, type TestCase } from './junit-xml.js'
import { summaryLine } from './summary.js'

/** With no line in its name, a case keeps its history when the finding moves. */
function findingCase(finding: PlacedFinding): TestCase {
  const { file, line, column, field, rule, severity, message } = finding
  const name = `${rule} in ${[file, objectOf(finding), field].filter(Boolean).join(': ')}`
  const detail = printable(`${file}:${line}:${column} ${severity} ${inFull(finding)}`)
  if (severity === 'error') return { group: file, name, failure: { type: rule, message, detail } }
  return { group: file, name, output: detail }
}

const skippedCase = ({ file, field, reason }: Skipped): TestCase => ({
  group: file,
  name: field ? `${file}: ${field}` : file,
  skipped: reason,
})

const unreadCase = (build: Unread): TestCase => ({
  group: build.file,
  name: `source of ${build.file}: ${objectOf(build)}`,
  skipped: `source not read: ${build.reason}`,
})

/** An error is a failure, and a warning a passing case with output. A clean run has one case, since CI servers refuse none. */
export function junit(report: Report): string {
  const cases = [
    ...report.findings.map(findingCase),
    ...report.skipped.map(skippedCase),
    ...report.unread.map(unreadCase),
  ]
  return junitXml('buildgate', cases.length > 0 ? cases : [{ group: 'buildgate', name: summaryLine(report) }])
}
