export type Matcher = (text: string) => boolean

/** One character for each UTF-8 byte, because buildah's `?` stands for a byte. */
export const asBytes = (text: string): string => (/[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text)

const ANY_BYTE = '?'.charCodeAt(0)

/** The text between two stars. */
class BetweenStars {
  readonly length: number
  readonly #pattern: string
  readonly #isLiteral: boolean

  constructor(pattern: string) {
    this.length = pattern.length
    this.#pattern = pattern
    this.#isLiteral = !pattern.includes('?')
  }

  /** From the end, since the patterns of one policy tend to start alike. */
  fitsAt(text: string, offset: number): boolean {
    for (let index = this.length - 1; index >= 0; index--) {
      const code = this.#pattern.charCodeAt(index)
      if (code !== text.charCodeAt(offset + index) && code !== ANY_BYTE) return false
    }
    return true
  }

  /** Where it first fits, or -1. */
  find(text: string, from: number): number {
    if (this.#isLiteral && from <= text.length) return text.indexOf(this.#pattern, from)
    for (let offset = from; offset + this.length <= text.length; offset++) {
      if (this.fitsAt(text, offset)) return offset
    }
    return -1
  }
}

/**
 * Matches whole texts, already passed through `asBytes`: `*` is any run and `?` any byte. The leftmost place of each
 * piece between stars is always as good as any later one, so nothing is tried twice.
 */
export function byteWildcard(pattern: string): Matcher {
  const [head = new BetweenStars(''), ...middle] = asBytes(pattern)
    .split('*')
    .map((piece) => new BetweenStars(piece))
  const tail = middle.pop()
  if (!tail) return (text) => text.length === head.length && head.fitsAt(text, 0)
  return (text) => {
    const limit = text.length - tail.length
    let offset = head.length
    for (const piece of middle) {
      const found = piece.find(text, offset)
      offset = found + piece.length
      if (found < 0) return false
    }
    return offset <= limit && head.fitsAt(text, 0) && tail.fitsAt(text, limit)
  }
}

/** Matches a text against any of the patterns. */
export function wildcard(...patterns: string[]): Matcher {
  const matchers = patterns.map(byteWildcard)
  return (text) => {
    const bytes = asBytes(text)
    return matchers.some((matches) => matches(bytes))
  }
}
