// What is surely enough a credential to warn of. This is stricter than secrets.ts, where masking too much costs little.
import { passwordRange } from './text.js'

const CREDENTIAL_NAME =
  /(?:passw(?:or)?d|passphrase|secret|token|(?:api|access|secret|private)_?key|(?:^|_)(?:pass|pat|auth))$/i

/** A variable, a placeholder, a path, an encrypted value, or a word that stands in for a value. */
const STAND_IN =
  /^["']?(?:[$<{%@/#*[]|\.\/|__|ENC\(|(?:true|false|none|null|x+|password|secret|token)["']?$)|change.?me|replace|placeholder|example|dummy|your[_ -]|todo|redacted|not.?(a.?)?(secret|real)|insecure/i

/** A private key, or a token of GitHub, GitLab, npm, PyPI, Slack, Docker Hub, OpenShift or AWS. */
const TOKEN =
  /-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----\s{0,9}[\w+/]{16}|(?<![\w-])(?:gh[pousr]_|github_pat_|glpat-|npm_|pypi-|xox[a-z]-|dckr_pat_|sha256~)(?=[\w-]{0,40}\d)(?=[\w-]{0,40}[A-Z])[\w-]{20}|\bAKIA(?![A-Z\d]{9}EXAMPLE)[A-Z\d]{16}\b/

const SHORTEST_CREDENTIAL = 6
const LONGEST_READ = 16 * 1024

const MOST_ADDRESSES = 5

const addressesIn = (text: string): string[] =>
  text.includes('@')
    ? text
        .split(/\s+/)
        .filter((word) => word.includes('@') && word.includes('://'))
        .slice(0, MOST_ADDRESSES)
    : []

function hasUrlPassword(word: string): boolean {
  const range = passwordRange(word)
  return Boolean(range && !STAND_IN.test(word.slice(...range)) && !word.slice(...range).includes('$'))
}

const isNamedCredential = (name: string, value: string): boolean =>
  value.length >= SHORTEST_CREDENTIAL &&
  CREDENTIAL_NAME.test(name.replace(/[^a-z\d]/gi, '_')) &&
  !STAND_IN.test(value) &&
  !/\s|:\/\/|\$[{(]/.test(value) &&
  // Lowercase words with dashes are the name of a Secret.
  !(/secret$/i.test(name) && /^[a-z]+(?:-[a-z]+)+$/.test(value))

/** Whether a variable's value is a credential, by its name or its shape. */
export function isCredential(name: string, text: string): boolean {
  const value = text.slice(0, LONGEST_READ).trim()
  return isNamedCredential(name, value) || TOKEN.test(value) || addressesIn(value).some(hasUrlPassword)
}

/** `name=value` and `name: value` at the start of a line, and XML's `<name>value<`. */
const SETTING =
  /^[ \t]*(?:export )?["']?([\w./:@-]{1,200}?)["']?[ \t]{0,9}(?:=|: )[ \t]{0,9}["']?([^\s"',]{1,500})["',]{0,2}\r?$|<(\w{1,30})>([^<\s]{1,500})</gm

/** Whether a settings file, such as an .npmrc or a settings.xml, holds a credential. */
export function holdsTypedCredential(key: string, file: string): boolean {
  const text = file.slice(0, LONGEST_READ)
  if (isCredential(key, text)) return true
  for (const [, name, value, element, content] of text.matchAll(SETTING))
    if (isNamedCredential(name ?? element ?? '', value ?? content ?? '')) return true
  return false
}
