// The secrets that a build was lent, as the patterns to mask in its output and to search for in its image.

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

export function patternsOf(lent: LentSecret[]): SecretPatterns {
  const patterns: SecretPatterns = { searched: [], unsearched: [], toSearch: [], toMask: [] }
  for (const { value, ...of } of lent) {
    const whole = trimmed(value.toString('latin1'))
    const tokens = tokensIn(whole)
    for (const text of [whole, ...tokens.slice(0, MOST_TOKENS)]) {
      const forms = encodingsOf(Buffer.from(text, 'latin1'))
      patterns.toMask.push(...forms)
      if (!obstacleTo(text)) patterns.toSearch.push(...forms.map((form) => ({ ...form, of, isPart: text !== whole })))
    }
    const reason = obstacleTo(whole)
    if (reason) patterns.unsearched.push({ ...of, reason })
    else patterns.searched.push(of)
    if (tokens.length > MOST_TOKENS)
      patterns.unsearched.push({
        ...of,
        reason: `its tokens beyond the first ${MOST_TOKENS}, except in a copy of the whole value`,
      })
    else if (tokens.some(obstacleTo))
      patterns.unsearched.push({
        ...of,
        reason: 'a short or common password inside it, except in a copy of the whole value',
      })
  }
  return patterns
}
