import { asBytes, byteWildcard, type Matcher } from '../common/wildcard.js'

/** A source rule's identifier, matched against texts that have been through `asBytes`. */
export class SourcePattern {
  readonly matches: Matcher
  readonly #text: string
  readonly #isWild: boolean
  /** Each start of the pattern that leaves no "/" over. */
  #starts: Matcher[] | undefined

  constructor(text: string, matchType: 'EXACT' | 'WILDCARD') {
    const exact = asBytes(text)
    this.#text = text
    this.#isWild = matchType === 'WILDCARD' && /[*?]/.test(text)
    this.matches = this.#isWild ? byteWildcard(text) : (subject) => subject === exact
  }

  /** Whether it matches `start`, whatever follows. */
  mustMatch(start: string): boolean {
    return this.#isWild && this.#text.endsWith('*') && this.matches(start)
  }

  /** Whether it matches `start` and some ending, which holds a "/" only below a folder. */
  mayMatch(start: string, isFolder = false): boolean {
    const text = this.#text
    const head = this.#isWild ? text.slice(0, text.search(/[*?]/)) : text
    if (head.startsWith(start)) return true
    if (!this.#isWild || !start.startsWith(head)) return false
    const first = text.lastIndexOf('/') + 1
    this.#starts ??= Array.from({ length: text.length - first + 1 }, (_, more) =>
      byteWildcard(text.slice(0, first + more)),
    )
    return isFolder || this.#starts.some((matches) => matches(start))
  }
}
