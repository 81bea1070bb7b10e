// A parser says where it stopped, which is often far from what the author did. These are the usual causes.
import { SyntaxFault } from './tree.js'

/** How far from a fault its cause is looked for. */
const NEAR = 2000

/** Lines that are not YAML. A script in a manifest may hold one too, so only a few lines are suspects. */
const FOREIGN_LINES: [pattern: RegExp, cause: string][] = [
  [/^(```|~~~)/, 'this is a Markdown code fence; remove the lines with ``` around the manifest'],
  [/^(<{7}|={7}|>{7})( |$)/, 'this is a marker of a git merge conflict; resolve the conflict'],
  [/^\s*(\/\/|\/\*)/, 'JSON has no comments, and one in YAML starts with "#"; remove this comment'],
  [/^\s*<(!doctype|html|\?xml)/i, 'it is a web page or XML, not a manifest; download the raw file'],
  [/^(\$ )?(cat|oc|kubectl) |^EOF$/, 'this line is a shell command, not a part of the manifest; remove it'],
  [/^diff --git |^@@ -\d/, 'it is a diff, not a manifest'],
]

/** What stands at a fault in JSON. */
const FOREIGN_TOKENS: [pattern: RegExp, cause: string][] = [
  [/^\/[/*]/, 'JSON has no comments; remove this comment'],
  [/^-?(NaN|Infinity)\b/, 'JSON has no NaN or Infinity; write a number, or remove the field'],
  [/^(True|False|None|undefined)\b/, 'JSON has no True, False, None or undefined; write true, false or null'],
  [/^[\u2018\u2019\u201c\u201d]/, 'this is a typographic quote; write a plain one (")'],
]

const NOT_UTF8 =
  'the file is not UTF-8, and in Shift-JIS, GBK or Big5 half of a character may read as "\\" or a bracket: save it as UTF-8'

const causeIn = (causes: [RegExp, string][], text: string): string | undefined =>
  causes.find(([pattern]) => pattern.test(text))?.[1]

const indentationOf = (line: string): number => line.search(/\S/)

/** The lines that start in a span, less blank ones and comments. */
function linesIn(text: string, from: number, to: number): RegExpExecArray[] {
  const lines = []
  const line = /^[ \t]*[^\s#].*/gm
  line.lastIndex = Math.max(from, 0)
  for (let found = line.exec(text); found && found.index <= to; found = line.exec(text)) lines.push(found)
  return lines
}

/** The first line, the line of the fault, and the one before that unless it lies deeper, as a script's would. */
function suspectLines(text: string, offset: number): RegExpExecArray[] {
  const last = linesIn(text, offset - NEAR, offset).slice(-2)
  const depth = indentationOf(last.at(-1)?.[0] ?? '')
  return [
    ...linesIn(text, 0, Math.min(offset, NEAR)).slice(0, 1),
    ...last.filter(([line]) => indentationOf(line) <= depth),
  ]
}

/** The fault with its likely cause, and that cause's place. */
export function explained(fault: SyntaxFault, text: string): SyntaxFault {
  const { message, offset, isLimit } = fault
  if (isLimit) return fault
  const token = causeIn(FOREIGN_TOKENS, text.slice(offset, offset + 20))
  if (token && message.includes('JSON')) return new SyntaxFault(token, offset)
  for (const { 0: line, index } of suspectLines(text, offset)) {
    const cause = causeIn(FOREIGN_LINES, line)
    if (cause) return new SyntaxFault(cause, index + indentationOf(line))
  }
  // Bytes that are not UTF-8 have become U+FFFD.
  const split = text.slice(0, offset + NEAR).search(/\ufffd[\\[\]{}]/)
  if (split >= 0) return new SyntaxFault(`${message}; ${NOT_UTF8}`, split)
  const isPasted = text.slice(Math.max(offset - 200, 0), offset + 200).includes('\u00a0')
  return isPasted
    ? new SyntaxFault(`${message}; a no-break space (U+00A0) is nearby, and does not count as a space`, offset)
    : fault
}
