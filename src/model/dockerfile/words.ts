// Words of a Dockerfile: splitting, quotes and variables, as imagebuilder, the parser of buildah and the builder, has them.

/** A stretch of a text. */
export interface Span {
  start: number
  end: number
}

export interface Word extends Span {
  text: string
}

/** Go's white space, for a character class. */
export const SPACE = '\\t-\\r \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000'
const ONE_SPACE = new RegExp(`[${SPACE}]`)

export const isSpace = (character: string): boolean =>
  character === ' ' || ((character < ' ' || character > '~') && ONE_SPACE.test(character))

export function pastSpace(text: string, from: number): number {
  let index = from
  while (index < text.length && isSpace(text.charAt(index))) index++
  return index
}

function endOfWord(text: string, start: number, escapeCharacter: string): number {
  let index = start
  let openQuote = ''
  while (index < text.length && (openQuote || !isSpace(text.charAt(index)))) {
    const character = text.charAt(index++)
    if (character === openQuote) openQuote = ''
    else if (character === escapeCharacter && openQuote !== "'") index++
    else if (!openQuote && (character === '"' || character === "'")) openQuote = character
  }
  return Math.min(index, text.length)
}

/** Splits at white space outside quotes, which stay in the words. */
export function splitWords(text: string, from = 0, escapeCharacter = '\\'): Word[] {
  const words: Word[] = []
  for (let start = from; start < text.length; start++) {
    const end = endOfWord(text, start, escapeCharacter)
    if (end > start) words.push({ text: text.slice(start, end), start, end })
    start = end
  }
  return words
}

export interface Value {
  /** Where the value is not known, as much of its start as is. */
  text: string
  isKnown: boolean
  /** Whether the build's author chose what is not known, rather than a base image or the platform. */
  isHidden?: boolean
}

export const UNKNOWN: Value = { text: '', isKnown: false }
export const HIDDEN: Value = { ...UNKNOWN, isHidden: true }
export const known = (text: string): Value => ({ text, isKnown: true })
export const textIfKnown = ({ text, isKnown }: Value): string | undefined => (isKnown ? text : undefined)

export type Lookup = (name: string) => Value

/** Far longer than any image reference or path, and short enough that `ARG A=$A$A`, repeated, stays cheap. */
export const LONGEST_VALUE = 1024
const DEEPEST_NESTING = 16
const NAME = /\d|[\p{L}\p{Nd}_]*/uy
const LITERAL = /[^$\\"'}]+/y

function joined(head: Value, tail: Value): Value {
  const isHidden = head.isHidden || tail.isHidden
  if (!head.isKnown) return { ...head, isHidden }
  const room = LONGEST_VALUE - head.text.length
  if (tail.text.length > room) return { ...HIDDEN, text: head.text + tail.text.slice(0, room) }
  return { text: head.text + tail.text, isKnown: tail.isKnown, isHidden }
}

export type WordFault = 'quote' | 'substitution'

class Expansion {
  fault: WordFault | undefined
  #index = 0
  #depth = 0
  readonly #text: string
  readonly #lookup: Lookup

  constructor(text: string, lookup: Lookup) {
    this.#text = text
    this.#lookup = lookup
    // Go's scanner drops a byte order mark at the start of a word.
    this.#skip('\ufeff')
  }

  /** Expands up to and past `closer`, or to the end. */
  until(closer?: '"' | '}'): Value {
    if (++this.#depth > DEEPEST_NESTING) this.#index = Number.POSITIVE_INFINITY
    let result = known('')
    while (this.#index < this.#text.length && this.#text[this.#index] !== closer)
      result = joined(result, this.#part(closer === '"'))
    this.#depth--
    if (closer === undefined || this.#skip(closer)) return result
    return joined(result, this.#fail(closer === '"' ? 'quote' : 'substitution'))
  }

  #fail(fault: WordFault): Value {
    // What nests too deep is only unknown.
    if (Number.isFinite(this.#index)) this.fault ??= fault
    return HIDDEN
  }

  #take(pattern: RegExp): string {
    pattern.lastIndex = this.#index
    const text = pattern.exec(this.#text)?.[0] ?? ''
    this.#index += text.length
    return text
  }

  #skip(mark: string): boolean {
    const found = this.#text.startsWith(mark, this.#index)
    if (found) this.#index += mark.length
    return found
  }

  #part(inDoubleQuotes: boolean): Value {
    const literal = this.#take(LITERAL)
    if (literal) return known(literal)
    const character = this.#text.charAt(this.#index++)
    if (character === '$') return this.#variable()
    if (character === '\\') {
      const escaped = this.#text.charAt(this.#index++)
      return known(inDoubleQuotes && !'"$\\'.includes(escaped) ? character + escaped : escaped)
    }
    if (character === '"') return this.until('"')
    if (character !== "'" || inDoubleQuotes) return known(character)
    const [start, end] = [this.#index, this.#text.indexOf("'", this.#index)]
    this.#index = end < 0 ? this.#text.length : end + 1
    return end < 0 ? this.#fail('quote') : known(this.#text.slice(start, end))
  }

  #variable(): Value {
    const isBraced = this.#skip('{')
    const name = this.#take(NAME)
    if (!isBraced && !name) return known('$')
    const value = this.#lookup(name)
    if (!isBraced || this.#skip('}')) return value
    // Only newer versions cut and replace, with "#", "%" and "/".
    const operator = [':-', ':+', ':?', '#', '%', '/'].find((mark) => this.#skip(mark))
    const word = this.until('}')
    if (!operator) return this.#fail('substitution')
    if (!operator.startsWith(':')) return HIDDEN
    if (!value.isKnown && !value.text)
      return value.isHidden || word.isHidden || word.text.includes(',') ? HIDDEN : UNKNOWN
    return (operator === ':+') === (value.text !== '') ? word : value
  }
}

/** A word with its quotes removed and its variables expanded. */
export const expand = (word: string, lookup: Lookup): Value => new Expansion(word, lookup).until()

/** Why no version can expand the word, if that is so. */
export function faultOfWord(word: string): WordFault | undefined {
  const expansion = new Expansion(word, () => UNKNOWN)
  expansion.until()
  return expansion.fault
}
