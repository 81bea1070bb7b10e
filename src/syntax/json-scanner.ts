// Finds the way through JSON text: where values start and end, and where the text stops being JSON. It builds no value.
import { DEEPEST_LEVEL, SyntaxFault, tooDeep } from './tree.js'

export interface JsonSpan {
  start: number
  end: number
}

/** A value in a list, or with its key in a map. */
export interface JsonMember extends JsonSpan {
  key: JsonSpan | undefined
}

const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y
export const [SPACE, QUOTE, BACKSLASH] = [0x20, 0x22, 0x5c]
const ESCAPE = /["\\/bfnrt]|u[\da-fA-F]{4}/y
/** A shorter collection is quicker to step over again than to remember. */
const WORTH_REMEMBERING = 512

export class JsonScanner {
  readonly text: string
  /** Where the collections that have been stepped over end, by where they start. */
  readonly #ends = new Map<number, number>()
  #offset = 0

  constructor(text: string) {
    this.text = text
  }

  /** The values that follow one another in the text. Throws a SyntaxFault at the first thing that is not JSON. */
  values(): JsonSpan[] {
    const spans: JsonSpan[] = []
    for (this.#offset = 0; this.#next(); ) spans.push({ start: this.#value(0), end: this.#offset })
    return spans
  }

  /** What the collection that starts at an offset holds. */
  members(start: number): JsonMember[] {
    const members: JsonMember[] = []
    this.#offset = start
    this.#collection(0, members)
    return members
  }

  /** Skips white space, and returns the character there. */
  #next(): string {
    const { text } = this
    let offset = this.#offset
    for (let code = text.charCodeAt(offset); code === SPACE || code === 10 || code === 13 || code === 9; )
      code = text.charCodeAt(++offset)
    this.#offset = offset
    return text.charAt(offset)
  }

  #take(character: string): boolean {
    const found = this.#next() === character
    if (found) this.#offset++
    return found
  }

  #match(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset
    const found = pattern.test(this.text)
    if (found) this.#offset = pattern.lastIndex
    return found
  }

  #expected(what: string): SyntaxFault {
    const message = this.#next() ? `JSON needs ${what} here` : `the JSON ends where it needs ${what}`
    return new SyntaxFault(message, this.#offset)
  }

  /** Steps over the next value, and returns where it starts. */
  #value(level: number): number {
    const first = this.#next()
    const start = this.#offset
    if (first === '"') this.#string()
    else if (first === '{' || first === '[') {
      const end = this.#ends.get(start)
      if (end) this.#offset = end
      else this.#collection(level)
    } else if (!this.#match(LITERAL)) throw this.#expected('a value')
    return start
  }

  #string(): void {
    const { text } = this
    const start = this.#offset
    let offset = start + 1
    for (let code = text.charCodeAt(offset++); code !== QUOTE; code = text.charCodeAt(offset++)) {
      if (!(code >= SPACE))
        throw new SyntaxFault('a string is not closed on its line, or holds a control character', offset - 1)
      if (code !== BACKSLASH) continue
      this.#offset = offset
      if (!this.#match(ESCAPE)) throw new SyntaxFault('a string has an invalid escape', start)
      offset = this.#offset
    }
    this.#offset = offset
  }

  #key(): JsonSpan {
    if (this.#next() !== '"') throw this.#expected('a key in double quotes')
    const key = { start: this.#value(0), end: this.#offset }
    if (!this.#take(':')) throw this.#expected('":"')
    return key
  }

  #collection(level: number, members?: JsonMember[]): void {
    const start = this.#offset++
    if (level >= DEEPEST_LEVEL) throw tooDeep(start)
    const closer = this.text[start] === '{' ? '}' : ']'
    if (this.#take(closer)) return
    do {
      const key = closer === '}' ? this.#key() : undefined
      const valueStart = this.#value(level + 1)
      members?.push({ key, start: valueStart, end: this.#offset })
    } while (this.#take(','))
    if (!this.#take(closer)) throw this.#expected(`"," or "${closer}"`)
    if (this.#offset - start > WORTH_REMEMBERING) this.#ends.set(start, this.#offset)
  }
}
