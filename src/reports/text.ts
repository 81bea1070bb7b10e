// The report for people: errors, warnings with their repeats folded, what was left out, and the counts.
import { plural, printable } from '../common/text.js'
import { isError } from '../engine/findings.js'
import { objectOf, type PlacedFinding, type Report } from '../engine/results.js'
import { asideLines, FOLDS_FROM, firstFew, grouped, summaryLine } from './summary.js'
import type { View } from './view.js'
import { columnsOf, joinLines, painter, wrap } from './wrap.js'

const placeOf = ({ file, line, column }: PlacedFinding): string => `${file}:${line}:${column}`

const dimmed = (text: string, view: View, lead = '', hanging = '  '): string[] =>
  wrap(text, view.width, lead, hanging).map((line) => painter(view)('dim', line))

/** As much of a line around its caret as fits, and the caret's column. */
function clipped({ text, caret }: NonNullable<PlacedFinding['excerpt']>, room: number): [text: string, column: number] {
  const characters = [...text]
  const before = characters.slice(0, caret)
  const after = characters.slice(caret)
  const shown = (): string => printable(before.join('') + after.join(''))
  const isTooWide = (): boolean => columnsOf(shown()) > room
  if (isTooWide() && columnsOf(before.join('')) > room / 2) {
    while (before.length > 3 && isTooWide() && columnsOf(before.join('')) > room / 2) before.shift()
    before.splice(0, 3, ...'...')
  }
  if (isTooWide()) {
    after.push(...'...')
    while (after.length > 4 && isTooWide()) after.splice(-4, 1)
  }
  return [shown(), columnsOf(printable(before.join('')))]
}

export function findingLines(finding: PlacedFinding, view: View): string[] {
  const { line, field, rule, severity, message, excerpt, edits, origin } = finding
  const { width = Number.POSITIVE_INFINITY } = view
  const paint = painter(view)
  const colour = severity === 'error' ? 'red' : 'yellow'
  // A place is never broken, so that a terminal can link it.
  const place = printable(placeOf(finding))
  const verdict = `${paint(colour, severity)} ${rule}`
  const fits = columnsOf(`${place} ${severity} ${rule}`) <= width
  const lines = fits ? [`${paint('bold', place)} ${verdict}`] : [paint('bold', place), `  ${verdict}`]
  // Several builds may share a Dockerfile, and a name too.
  const manifest = origin && origin.manifest !== finding.file ? ` in ${origin.manifest}` : ''
  const subject = [objectOf(finding) + manifest, field].filter(Boolean).join(': ')
  if (subject) lines.push(...dimmed(subject, view, '  '))
  lines.push(...wrap(edits ? `${message} --fix repairs this.` : message, width, '  '))
  if (!excerpt) return lines
  const gutter = ' '.repeat(String(line).length)
  const [source, column] = clipped(excerpt, width - `  ${gutter} | `.length)
  const atFault = [...excerpt.text].slice(excerpt.caret, excerpt.caret + excerpt.length).join('')
  const underline = '^'.padEnd(Math.min(columnsOf(atFault), columnsOf(source) - column), '~')
  return [
    ...lines,
    `  ${paint('dim', `${line} |`)} ${source}`,
    `  ${paint('dim', `${gutter} |`)} ${' '.repeat(column)}${paint(colour, underline)}`,
  ]
}

function repeatLines(repeats: PlacedFinding[], view: View): string[] {
  const places = firstFew(repeats.map((repeat) => `${placeOf(repeat)} ${objectOf(repeat)}`))
  return [
    ...wrap(`The same in ${repeats.length} more places, which --no-fold shows in full:`, view.width, '  '),
    ...places.flatMap((place) => dimmed(place, view, '    ', '      ')),
  ]
}

/** Warnings of one field repeat each other where only their quoted values and numbers differ. */
const wordingOf = ({ rule, field, message }: PlacedFinding): string =>
  `${rule} ${`${field} ${message}`.replace(/"[^"]*"|\d+/g, '')}`

function findingBlocks(findings: PlacedFinding[], view: View): string[][] {
  const warnings = findings.filter(({ severity }) => severity === 'warning')
  const runs = view.unfolded ? [] : grouped(warnings, wordingOf).filter(({ length }) => length >= FOLDS_FROM)
  const folded = new Set(runs.flat())
  const alone = [
    ...findings.filter(({ severity }) => severity === 'error'),
    ...warnings.filter((each) => !folded.has(each)),
  ]
  return [
    ...alone.map((finding) => findingLines(finding, view)),
    ...runs.map(([first, ...repeats]) => [...findingLines(first, view), ...repeatLines(repeats, view)]),
  ]
}

function countLines(findings: PlacedFinding[], view: View): string[] {
  const rows = grouped(findings, ({ rule, severity }) => `${severity} ${rule}`)
    .map((group) => ({ ...group[0], count: group.length }))
    .sort((a, b) => Number(isError(b)) - Number(isError(a)) || b.count - a.count || (a.rule < b.rule ? -1 : 1))
  const digits = rows.reduce((most, { count }) => Math.max(most, String(count).length), 0)
  const lines = rows.flatMap(({ count, severity, rule }) =>
    wrap(
      rule,
      view.width,
      `${' '.repeat(digits - String(count).length)}${plural(count, severity)}`.padEnd(digits + 11),
    ),
  )
  const repairable = findings.filter(({ edits }) => edits)
  const byRule = grouped(repairable, ({ rule }) => rule).map((group) => `${group.length} ${group[0].rule}`)
  const repair = `--fix would repair ${plural(repairable.length, 'finding')}: ${byRule.join(', ')}`
  return [...(findings.length > 1 ? lines : []), ...(repairable.length > 0 ? wrap(repair, view.width, '', '  ') : [])]
}

export function text(report: Report, view: View = {}): string {
  const asides = asideLines(report, view).flatMap((line) => dimmed(line, view))
  const summary = wrap(summaryLine(report), view.width, '', '  ').map((line) => painter(view)('bold', line))
  const blocks = [...findingBlocks(report.findings, view), asides, [...countLines(report.findings, view), ...summary]]
  return blocks
    .filter(({ length }) => length > 0)
    .map(joinLines)
    .join('\n')
}
