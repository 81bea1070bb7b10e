// Splits a Dockerfile into instructions by the rules of imagebuilder, the parser in buildah and OpenShift's builder.
import { parseJson } from '../../common/json.js'
import { firstPast } from '../../common/search.js'
import { splitWords } from './words.js'

/** A stretch of the Dockerfile's text. */
export interface Span {
  start: number
  end: number
}

export interface Instruction {
  /** In lowercase. */
  keyword: string
  /** The words after the keyword, with continuation lines joined. */
  words: { text: string; start: number }[]
  /** Where a stretch of the joined line lies in the Dockerfile. */
  locate: (start: number, end: number) => Span
}

interface Line {
  text: string
  start: number
}

const HEREDOC = /^\d*<<(-?)([^<]+)$/
const TAKES_HEREDOCS = new Set(['run', 'copy', 'add'])

function linesOf(dockerfile: string): Line[] {
  let start = 0
  return dockerfile.split('\n').map((text) => {
    const line = { text: text.endsWith('\r') ? text.slice(0, -1) : text, start }
    start += text.length + 1
    return line
  })
}

/** The text before a continuation mark, or undefined if the line does not go on. */
function continued(text: string, escapeCharacter: string): string | undefined {
  let end = text.length
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--
  return text[end - 1] === escapeCharacter ? text.slice(0, end - 1) : undefined
}

function toInstruction(pieces: Line[], escapeCharacter: string): Instruction {
  const joined = pieces.map(({ text }) => text).join('')
  // Go's idea of space before the keyword takes in U+0085, which JavaScript's does not.
  const [first, ...words] = splitWords(
    joined.replace(/^[\s\x85]+/, (space) => ' '.repeat(space.length)),
    escapeCharacter,
  )
  let length = 0
  const ends = pieces.map(({ text }) => (length += text.length))
  const inFile = (offset: number): number => {
    const piece = firstPast(ends.length - 1, (index) => (ends[index] ?? 0) > offset)
    return (pieces[piece]?.start ?? 0) + offset - (ends[piece - 1] ?? 0)
  }
  const locate = (start: number, end: number): Span => ({ start: inFile(start), end: inFile(end - 1) + 1 })
  return { keyword: first?.text.toLowerCase() ?? '', words, locate }
}

/** What an ONBUILD instruction would run in a later stage. */
export function triggeredBy({ words: [first, ...words], locate }: Instruction): Instruction {
  return { keyword: first?.text.toLowerCase() ?? '', words, locate }
}

function heredocMarks(instruction: Instruction): RegExpExecArray[] {
  const { keyword, words } = instruction.keyword === 'onbuild' ? triggeredBy(instruction) : instruction
  if (!TAKES_HEREDOCS.has(keyword)) return []
  const marks = words.map(({ text }) => HEREDOC.exec(text)).filter((mark) => mark !== null)
  if (marks.length === 0) return marks
  const command = words.filter(({ text }) => !text.startsWith('--'))
  const mayBeJson = command[0]?.text.startsWith('[')
  return mayBeJson && Array.isArray(parseJson(command.map(({ text }) => text).join(' '))) ? [] : marks
}

/** The index of the line after the instruction's heredocs, or undefined if one never ends. */
function afterHeredocs(instruction: Instruction, lines: Line[], from: number): number | undefined {
  let index = from
  for (const [, dash, word = ''] of heredocMarks(instruction)) {
    const terminator = word.replace(/["'\\]/g, '')
    const isEnd = ({ text }: Line): boolean => (dash ? text.replace(/^\t+/, '') : text) === terminator
    for (let line = lines[index++]; !line || !isEnd(line); line = lines[index++]) {
      if (!line) return undefined
    }
  }
  return index
}

export function instructionsOf(dockerfile: string): Instruction[] {
  const lines = linesOf(dockerfile)
  const escapeCharacter = /^\s*#[ \t]*escape[ \t]*=[ \t]*`/i.test(lines[0]?.text ?? '') ? '`' : '\\'
  const instructions: Instruction[] = []
  let pieces: Line[] = []
  // After a heredoc with no end, every line counts as an instruction, so that none hides an image.
  let heredocsEnd = true
  let index = 0
  for (let line = lines[index++]; line; line = lines[index++]) {
    if (/^[\s\x85]*(#|$)/.test(line.text)) continue
    const head = continued(line.text, escapeCharacter)
    pieces.push({ text: head ?? line.text, start: line.start })
    if (head !== undefined) continue
    const instruction = toInstruction(pieces, escapeCharacter)
    instructions.push(instruction)
    pieces = []
    const next: number | undefined = heredocsEnd ? afterHeredocs(instruction, lines, index) : undefined
    heredocsEnd = next !== undefined
    index = next ?? index
  }
  return pieces.length > 0 ? [...instructions, toInstruction(pieces, escapeCharacter)] : instructions
}
