// The forms in which a build may write a secret down.

import { unicodeEscape } from '../../common/text.js'
import { type Pattern, SHORTEST_PATTERN } from './matcher.js'

export type Encoding = 'plain' | 'base64' | 'URL-encoded' | 'JSON-escaped'

export interface Encoded extends Pattern {
  encoding: Encoding
}

/** Inside a longer text, a value starts at one of three offsets. Characters that depend on its neighbours are left out. */
function base64Forms(value: Buffer): string[] {
  return [0, 1, 2].flatMap((lead) => {
    const padded = Buffer.concat([Buffer.alloc(lead), value])
    const [start, end] = [Math.ceil((lead * 8) / 6), Math.floor((padded.length * 8) / 6)]
    return [padded.toString('base64').slice(start, end), padded.toString('base64url').slice(start, end)]
  })
}

/** What RFC 3986, JavaScript, Python's quote and a Java form each escape. */
const URL_ESCAPED = [/[^\w.~-]/g, /[^\w.~!*'()-]/g, /[^\w.~/-]/g, /[^\w.*-]/g]

const LONGEST_IN_URL = 64 * 1024

function urlForms(text: string): string[] {
  const escaped = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`
  return URL_ESCAPED.flatMap((pattern) => [
    text.replace(pattern, escaped),
    text.replace(pattern, (character) => escaped(character).toUpperCase()),
  ]).flatMap((form) => [form, form.replaceAll('%20', '+')])
}

/** Go escapes three more characters than JSON asks for. */
function jsonForms(text: string): string[] {
  const form = JSON.stringify(text).slice(1, -1)
  return [form, form.replace(/[<>&]/g, unicodeEscape)]
}

/** Each distinct form once, the plain one first. */
export function encodingsOf(value: Buffer): Encoded[] {
  // latin1 keeps every byte as one character.
  const text = value.toString('latin1')
  const forms: [Encoding, string[]][] = [
    ['plain', [text]],
    ['base64', base64Forms(value)],
    ['URL-encoded', text.length > LONGEST_IN_URL ? [] : urlForms(text)],
    ['JSON-escaped', jsonForms(text)],
  ]
  const seen = new Set<string>()
  return forms.flatMap(([encoding, texts]) =>
    texts
      .filter((form) => form.length >= SHORTEST_PATTERN && !seen.has(form) && seen.add(form))
      .map((form) => ({ encoding, bytes: Buffer.from(form, 'latin1'), mayWrap: encoding === 'base64' })),
  )
}
