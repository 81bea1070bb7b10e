// Words of a Dockerfile: splitting, quotes and variables, as imagebuilder's shell lexer treats them.

export interface Word {
  /** As written, quotes included. */
  text: string
  /** Offset in the text that was split. */
  start: number
}

const isSpace = (character: string): boolean => character === ' ' || (character >= '\t' && character <= '\r')

function endOfWord(text: string, start: number, escapeCharacter: string): number {
  let index = start
  let openQuote = ''
  while (index < text.length && (openQuote || !isSpace(text.charAt(index)))) {
    const character = text.charAt(index++)
    if (character === openQuote) openQuote = ''
    else if (character === escapeCharacter && openQuote !== "'") index++
    else if (!openQuote && (character === '"' || character === "'")) openQuote = character
  }
  return index
}

/** Splits at white space outside quotes. */
export function splitWords(text: string, escapeCharacter = '\\'): Word[] {
  const words: Word[] = []
  for (let start = 0; start < text.length; start++) {
    const end = endOfWord(text, start, escapeCharacter)
    if (end > start) words.push({ text: text.slice(start, end), start })
    start = end
  }
  return words
}

/** A variable's value; '' when unset, and undefined when it cannot be known from the manifest. */
export type Lookup = (name: string) => string | undefined

// Far longer than any image reference, and small enough that `ARG A=$A$A`, repeated, stays cheap.
const LONGEST_EXPANSION = 1024
const DEEPEST_NESTING = 16
const NAME = /\w*/y

class Expansion {
  #index = 0
  #depth = 0
  readonly #text: string
  readonly #lookup: Lookup

  constructor(text: string, lookup: Lookup) {
    this.#text = text
    this.#lookup = lookup
  }

  /** Expands up to and past `closer`, or to the end. Undefined if any part is unknown or malformed. */
  until(closer?: string): string | undefined {
    if (++this.#depth > DEEPEST_NESTING) this.#index = this.#text.length
    let result: string | undefined = ''
    while (this.#index < this.#text.length && this.#text[this.#index] !== closer) {
      const part = this.#part(closer === '"')
      result = result === undefined || part === undefined ? undefined : result + part
      if (result && result.length > LONGEST_EXPANSION) result = undefined
    }
    this.#depth--
    return closer === undefined || this.#text[this.#index++] === closer ? result : undefined
  }

  #part(inDoubleQuotes: boolean): string | undefined {
    const character = this.#text.charAt(this.#index++)
    if (character === '$') return this.#variable()
    if (character === '\\') {
      const escaped = this.#text.charAt(this.#index++)
      return inDoubleQuotes && !'"$\\'.includes(escaped) ? character + escaped : escaped
    }
    if (character === '"') return this.until('"')
    if (character !== "'" || inDoubleQuotes) return character
    const [start, end] = [this.#index, this.#text.indexOf("'", this.#index)]
    this.#index = end < 0 ? this.#text.length : end + 1
    return end < 0 ? undefined : this.#text.slice(start, end)
  }

  #skip(mark: string): boolean {
    const found = this.#text.startsWith(mark, this.#index)
    if (found) this.#index += mark.length
    return found
  }

  #variable(): string | undefined {
    const isBraced = this.#skip('{')
    NAME.lastIndex = this.#index
    const name = NAME.exec(this.#text)?.[0] ?? ''
    this.#index += name.length
    if (!isBraced && !name) return '$'
    const value = this.#lookup(name)
    if (!isBraced || this.#skip('}')) return value
    const operator = [':-', ':+', ':?'].find((mark) => this.#skip(mark))
    const word = this.until('}')
    if (value === undefined || !operator) return undefined
    if (operator === ':+') return value && word
    return value || (operator === ':-' ? word : undefined)
  }
}

/** A word with its quotes removed and its variables expanded, or undefined if that cannot be known. */
export const expand = (word: string, lookup: Lookup): string | undefined => new Expansion(word, lookup).until()
