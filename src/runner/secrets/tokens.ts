// Which parts of a Secret's value give it away, and which values any image might hold by chance.

import { isSecretName } from '../../common/secrets.js'

const SHORTEST_SEARCHED = 8

/** Whether a word changes between letters and digits, or between cases, as often as generated text does. */
function looksGenerated(word: string): boolean {
  if (/^(?=.*\d)(?=.*[a-f])[\da-f-]{20,}$/i.test(word)) return true
  const parts = word.match(/[a-z\d]+/gi) ?? []
  const changes = (word.match(/[A-Z]?[a-z]+|[A-Z]+|\d+/g)?.length ?? 0) - parts.length
  const { length } = parts.join('')
  return length >= 12 && changes >= Math.max(4, length / 5)
}

const COMMON = [
  /^(?:[A-Z]?[a-z]{1,12}|[A-Z]{1,13}|[\d.:]{1,15})$/,
  /^(?:passw[o0]rd|change[-_]?(?:me|it)|admin|secret|test|example|qwerty)\W?\d*\W?$/i,
  /^(?:x-access-token|x-oauth-basic|x-token-auth|gitlab-ci-token|__token__|\$oauthtoken)$/,
  /^(?:\$\{[^{}]+\}|\$[A-Z_]+)$/,
]

/** An address with no login or query, a host, and a path. */
const PLACES = [/^[a-z]+:\/\/[\w.:/~-]+$/, /^[a-z\d.-]+\.[a-z]{2,8}(?::\d+)?(?:\/[\w./-]*)?$/, /^\/[\w./-]+$/]

const PUBLIC_BLOCK =
  /-----BEGIN ((?:TRUSTED )?CERTIFICATE|(?:RSA )?PUBLIC KEY|PGP PUBLIC KEY BLOCK)-----(?:[^-]|-(?!-))*-----END \1-----/g
const PUBLIC_LINE = /^(?:\S+ )?(?:ssh-(?:rsa|ed25519|dss)|ecdsa-sha2-\w+) AAAA.*/gm
/** Every OpenSSH key of one type starts with the same line. */
const OPENSSH_HEADER = /^b3BlbnNzaC1rZXktdjE.*/gm

const withoutPublicParts = (text: string): string => text.replace(PUBLIC_BLOCK, '').replace(PUBLIC_LINE, '')

/** Why finding the text in an image would prove nothing. */
export function obstacleTo(text: string): string | undefined {
  if (text.length < SHORTEST_SEARCHED) return `it is shorter than ${SHORTEST_SEARCHED} bytes`
  const isPlace = PLACES.some((form) => form.test(text)) && !text.split(/[/.]/).some(looksGenerated)
  const isCommon = isPlace || new Set(text).size < 4 || COMMON.some((form) => form.test(text))
  if (isCommon) return 'it is too common to tell from other text'
  const rest = withoutPublicParts(text)
  const isPublic = rest !== text && rest.replace(/^#.*/gm, '').trim() === ''
  return isPublic ? 'it holds only certificates or public keys' : undefined
}

/** Each captures a name and the value that it is given. */
const ASSIGNMENTS = [
  /(?<![\w.-])([\w.-]{1,100})["']?[ \t]*[=:][ \t]*(?:"((?:[^"\\\n]|\\.)*)"|'([^'\n]*)'|([^\s"'{[]\S*))/g,
  /<([\w.-]{1,100})>\s*([^<\s][^<]*)</g,
  /\b(?:key|name)="([\w.-]{1,100})"\s+value="([^"]*)"/g,
  /(?<!\S)(password)[ \t]+([^\s=:]\S*)/g,
]

function assignedSecrets(text: string): string[] {
  const values = ASSIGNMENTS.flatMap((form) =>
    [...text.matchAll(form)].flatMap(([, name = '', ...value]) => (isSecretName(name) ? value.join('').trim() : [])),
  )
  const logins = [...text.matchAll(/:\/\/[^\s/:@]{0,200}:([^\s/@]+)@|\b(?:Bearer|Basic) ([\w+/.~=-]+)/g)]
  return [...values, ...logins.map(([, ...value]) => value.join(''))]
}

const XML_ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'" }

/** A registry's `auth` is "user:password" in base64, and a URL or an XML file escapes a password. */
function decodedForms(value: string): string[] {
  const decoded = /^[\w+/-]{8,}={0,2}$/.test(value) ? Buffer.from(value, 'base64').toString('latin1') : ''
  return [
    value.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
    value.replace(/&\w{2,4};/g, (entity) => XML_ENTITIES[entity] ?? entity),
    ...(/^[ -~]+$/.test(decoded) ? [decoded.slice(decoded.indexOf(':') + 1)] : []),
  ]
}

function generatedWords(text: string): string[] {
  return (text.match(/[\w+/~.-]{12,}/g) ?? []).flatMap((word) => {
    const isBase64 = /^[a-z\d+/]{40,}$/i.test(word) && looksGenerated(word)
    return isBase64 ? word : word.split(/[/.]/).filter(looksGenerated)
  })
}

/** The passwords and tokens inside a file, such as an .npmrc, a settings.xml or a private key. Texts are in latin1. */
export function tokensIn(text: string): string[] {
  if (text.includes('\0')) return []
  const own = withoutPublicParts(text).replace(OPENSSH_HEADER, '')
  const assigned = assignedSecrets(own)
  const login = /^[^\s:/]{1,100}:(?!\/\/)(\S+)$/.exec(own)?.slice(1) ?? []
  const tokens = new Set([...assigned, ...assigned.flatMap(decodedForms), ...login, ...generatedWords(own)])
  return [...tokens].filter((token) => token !== '' && token !== text)
}
