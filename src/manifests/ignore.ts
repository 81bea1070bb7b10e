// The comments that silence a warning: `# buildgate-ignore rule-id: reason`.
import type { Finding } from '../engine/findings.js'
import { mayBeIgnored } from '../engine/findings.js'
import type { Lines } from '../syntax/lines.js'

const MARK = 'buildgate-ignore'
const COMMENT = /(?<=^|\s)#[ \t]*buildgate-ignore(?![\w-])([\w, \t-]*)(?::\s*(\S)?)?/
const LONGEST_LINE = 500
/** How many lines of comments may lie between an ignore comment and the line that it is about. */
const REACH = 20

export interface IgnoreComment {
  /** Of its "#". */
  offset: number
  ids: { id: string; offset: number }[]
  hasReason: boolean
  /** The line that it is about. Undefined where it follows other text, or has no text right below it. */
  target: number | undefined
}

function textOfLine(lines: Lines, line: number): string {
  const [start, end] = lines.spanOf(line)
  return lines.text.slice(start, Math.min(end, start + LONGEST_LINE))
}

function targetBelow(lines: Lines, line: number): number | undefined {
  const last = Math.min(line + REACH, lines.positionOf(lines.text.length).line)
  for (let below = line + 1; below <= last; below++) {
    const text = textOfLine(lines, below)
    if (!/^\s*#/.test(text)) return /^(\s*|---\s*)$/.test(text) ? undefined : below
  }
  return undefined
}

const isInQuotes = (before: string): boolean => /["']/.test(before.replace(/"[^"]*"|'[^']*'/g, ''))

function commentIn(lines: Lines, line: number): IgnoreComment | undefined {
  const text = textOfLine(lines, line)
  const match = COMMENT.exec(text)
  const before = text.slice(0, match?.index)
  // After an earlier "#", the mark is only quoted by another comment.
  if (!match || isInQuotes(before) || /(^|\s)#/.test(before)) return undefined
  const [start] = lines.spanOf(line)
  const idsStart = start + text.indexOf(MARK, match.index) + MARK.length
  return {
    offset: start + match.index,
    ids: [...(match[1] ?? '').matchAll(/[\w-]+/g)].map(({ 0: id, index }) => ({ id, offset: idsStart + index })),
    hasReason: match[2] !== undefined,
    target: before.trim() === '' ? targetBelow(lines, line) : undefined,
  }
}

export const hasIgnoreComments = (text: string): boolean => text.includes(MARK)

export function* ignoreComments(lines: Lines): Iterable<IgnoreComment> {
  for (let found = lines.text.indexOf(MARK); found >= 0; ) {
    const { line } = lines.positionOf(found)
    const comment = commentIn(lines, line)
    if (comment) yield comment
    found = lines.text.indexOf(MARK, Math.max(lines.spanOf(line)[1], found + 1))
  }
}

/** Whether one of the comments just above a line names the finding's rule, and gives a reason. */
export function isIgnored(lines: Lines, line: number, finding: Finding): boolean {
  if (!mayBeIgnored(finding)) return false
  for (let above = line - 1; above >= Math.max(line - REACH, 1); above--) {
    if (!/^\s*#/.test(textOfLine(lines, above))) return false
    const comment = commentIn(lines, above)
    if (comment?.hasReason && comment.ids.some(({ id }) => id === finding.rule)) return true
  }
  return false
}
