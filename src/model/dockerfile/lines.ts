// A Dockerfile's text to logical lines: comments dropped, continuations joined, and heredocs set aside.
import { firstPast } from '../../common/search.js'
import { type Instruction, KEYWORDS, parseInstruction } from './instruction.js'
import { SPACE, type Span, splitWords, type Word } from './words.js'

export interface Heredoc {
  mark: Word
  /** The word that ends it, if some later line is that word. */
  terminator: string | undefined
  /** Its lines, and the one that ends it. */
  lines: string[]
}

export interface Line {
  instruction: Instruction
  /** Of its first line in the file, from 1. */
  number: number
  heredocs: Heredoc[]
  /** Where a stretch of the joined line lies in the file. */
  locate(span: Span): Span
}

interface Piece {
  text: string
  start: number
}

const BLANK_OR_COMMENT = new RegExp(`^[${SPACE}]*(#|$)`)
const ESCAPE_DIRECTIVE = new RegExp(`^[${SPACE}]*#[ \\t]*escape[ \\t]*=[ \\t]*\``, 'i')
const HEREDOC = /^\d*<<(-?)([^<]*)$/
const TAKES_HEREDOCS = new Set(['RUN', 'COPY', 'ADD'])

function piecesOf(dockerfile: string): Piece[] {
  let start = Number(dockerfile.startsWith('\ufeff'))
  return dockerfile
    .slice(start)
    .split('\n')
    .map((text) => {
      const piece = { text: text.endsWith('\r') ? text.slice(0, -1) : text, start }
      start += text.length + 1
      return piece
    })
}

/** The text before a continuation mark, or undefined if the line does not go on. */
function continued(text: string, escapeCharacter: string): string | undefined {
  let end = text.length
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--
  return text[end - 1] === escapeCharacter ? text.slice(0, end - 1) : undefined
}

function locateIn(pieces: Piece[]): Line['locate'] {
  let length = 0
  const ends = pieces.map(({ text }) => (length += text.length))
  const inFile = (offset: number): number => {
    const piece = firstPast(ends.length - 1, (index) => (ends[index] ?? 0) > offset)
    return (pieces[piece]?.start ?? 0) + offset - (ends[piece - 1] ?? 0)
  }
  return ({ start, end }) => ({ start: inFile(start), end: inFile(end - 1) + 1 })
}

class Reader {
  readonly #pieces: Piece[]
  readonly #escapeCharacter: string
  #index = 0
  /** The last line that each text is, with and without its tabs, so that no heredoc searches in vain. */
  #lastLines: [exact: Map<string, number>, chomped: Map<string, number>] | undefined

  constructor(dockerfile: string) {
    this.#pieces = piecesOf(dockerfile)
    this.#escapeCharacter = ESCAPE_DIRECTIVE.test(this.#pieces[0]?.text ?? '') ? '`' : '\\'
  }

  next(knowsHeredocs: boolean): Line | undefined {
    const joined: Piece[] = []
    let number = 0
    for (let piece = this.#pieces[this.#index++]; piece; piece = this.#pieces[this.#index++]) {
      if (BLANK_OR_COMMENT.test(piece.text)) continue
      number ||= this.#index
      const head = continued(piece.text, this.#escapeCharacter)
      joined.push({ text: head ?? piece.text, start: piece.start })
      if (head === undefined) break
    }
    if (joined.length === 0) return undefined
    const instruction = parseInstruction(joined.map(({ text }) => text).join(''), this.#escapeCharacter)
    return { instruction, number, heredocs: knowsHeredocs ? this.#heredocs(instruction) : [], locate: locateIn(joined) }
  }

  #heredocs(instruction: Instruction): Heredoc[] {
    const { keyword, json, text } = instruction.trigger ?? instruction
    if (!TAKES_HEREDOCS.has(keyword) || json || !text.includes('<<')) return []
    return splitWords(text).flatMap((mark, index, words) => {
      const [, dash, attached] = HEREDOC.exec(mark.text) ?? []
      const word = attached === '' ? words[index + 1]?.text : attached
      if (!word) return []
      const start = this.#index
      const terminator = this.#skipBody(word.replace(/["'\\]/g, ''), dash === '-')
      return [{ mark, terminator, lines: this.#pieces.slice(start, this.#index).map((piece) => piece.text) }]
    })
  }

  #skipBody(terminator: string, chomps: boolean): string | undefined {
    const chomped = (text: string): string => text.replace(/^\t+/, '')
    this.#lastLines ??= [
      new Map(this.#pieces.map(({ text }, index) => [text, index])),
      new Map(this.#pieces.map(({ text }, index) => [chomped(text), index])),
    ]
    if ((this.#lastLines[chomps ? 1 : 0].get(terminator) ?? -1) < this.#index) return undefined
    for (;;) {
      const text = this.#pieces[this.#index++]?.text ?? terminator
      if ((chomps ? chomped(text) : text) === terminator) return terminator
    }
  }
}

/** Builders before OpenShift 4.14 know no heredocs, and read their bodies as instructions. */
export function linesOf(dockerfile: string, knowsHeredocs: boolean): Line[] {
  const reader = new Reader(dockerfile)
  const lines: Line[] = []
  for (let line = reader.next(knowsHeredocs); line; line = reader.next(knowsHeredocs)) lines.push(line)
  return lines
}

/** A builder that knows heredocs drops the body, and then finds no end; an older one takes the end for an instruction. */
export const failsEverywhere = ({ terminator }: Heredoc): boolean =>
  terminator !== undefined && !BLANK_OR_COMMENT.test(terminator) && !KEYWORDS.has(parseInstruction(terminator).keyword)
