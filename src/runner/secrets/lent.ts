// The secrets that a build was lent, as the patterns to mask in its output and to search for in its image.

import { deflateRawSync } from 'node:zlib'
import { type Encoded, encodingsOf } from './encodings.js'
import { obstacleTo, tokensIn } from './tokens.js'

export interface SecretKey {
  secret: string
  key: string
}

export interface LentSecret extends SecretKey {
  value: Buffer
}

export interface SecretPattern extends Encoded {
  of: SecretKey
  /** Whether it is a token from within the value. */
  isPart: boolean
}

export interface SecretPatterns {
  searched: SecretKey[]
  unsearched: (SecretKey & { reason: string })[]
  toSearch: SecretPattern[]
  /** Short and common values too. */
  toMask: Encoded[]
}

const MOST_TOKENS = 500

/** `trim` would also take the byte 0xa0, which may end a UTF-8 character. */
function trimmed(text: string): string {
  let end = text.length
  while (end > 0 && ' \t\r\n'.includes(text.charAt(end - 1))) end--
  return text.slice(0, end).replace(/^[ \t\r\n]+/, '')
}

/** Such a value nearly matches itself at every offset, so the time to match it would grow with the square of its length. */
const isRepetitive = (value: Buffer): boolean => value.length > 4096 && deflateRawSync(value).length < value.length / 50

function omissionIn(tokens: string[]): string | undefined {
  const unless = 'except in a copy of the whole value'
  if (tokens.length > MOST_TOKENS) return `its tokens beyond the first ${MOST_TOKENS}, ${unless}`
  return tokens.some(obstacleTo) ? `a short or common password inside it, ${unless}` : undefined
}

export function patternsOf(lent: LentSecret[]): SecretPatterns {
  const patterns: SecretPatterns = { searched: [], unsearched: [], toSearch: [], toMask: [] }
  for (const { value, ...of } of lent) {
    const whole = trimmed(value.toString('latin1'))
    const tokens = tokensIn(whole)
    for (const text of [whole, ...tokens.slice(0, MOST_TOKENS)]) {
      const bytes = Buffer.from(text, 'latin1')
      const forms = isRepetitive(bytes) ? [] : encodingsOf(bytes)
      patterns.toMask.push(...forms)
      if (!obstacleTo(text)) patterns.toSearch.push(...forms.map((form) => ({ ...form, of, isPart: text !== whole })))
    }
    const obstacle = isRepetitive(value)
      ? 'it is too repetitive, so only its tokens are searched for'
      : obstacleTo(whole)
    if (!obstacle) patterns.searched.push(of)
    const reason = obstacle ?? omissionIn(tokens)
    if (reason) patterns.unsearched.push({ ...of, reason })
  }
  return patterns
}
