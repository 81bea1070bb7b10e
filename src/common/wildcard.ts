export type Matcher = (text: string) => boolean

/** One character for each UTF-8 byte, because buildah's `?` stands for a byte. */
export const asBytes = (text: string): string => (/[^\0-\x7f]/.test(text) ? Buffer.from(text).toString('latin1') : text)

function fitsAt(piece: string, text: string, offset: number): boolean {
  for (let index = 0; index < piece.length; index++) {
    if (piece[index] !== text[offset + index] && piece[index] !== '?') return false
  }
  return true
}

function findPiece(piece: string, text: string, from: number, limit: number): number {
  for (let offset = from; offset + piece.length <= limit; offset++) {
    if (fitsAt(piece, text, offset)) return offset
  }
  return -1
}

/**
 * Matches whole texts, already passed through `asBytes`: `*` is any run and `?` any byte. The leftmost place of each
 * piece between stars is always as good as any later one, so nothing is tried twice.
 */
export function byteWildcard(pattern: string): Matcher {
  const [head = '', ...middle] = asBytes(pattern).split('*')
  const tail = middle.pop()
  if (tail === undefined) return (text) => text.length === head.length && fitsAt(head, text, 0)
  return (text) => {
    const limit = text.length - tail.length
    if (limit < head.length || !fitsAt(head, text, 0) || !fitsAt(tail, text, limit)) return false
    let offset = head.length
    for (const piece of middle) {
      offset = findPiece(piece, text, offset, limit)
      if (offset < 0) return false
      offset += piece.length
    }
    return true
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
