// URLs as Go's net/url reads them, which is not as browsers do. Faults name no part of the URL: it may hold a password.

const SCHEME = /^[a-z][-a-z0-9+.]*:/i
const BAD_ESCAPE = /%(?![0-9a-f]{2})/i
const BAD_IN_USER = /[^\w.:~!$&'()*+,;=%@-]/
const BAD_IN_HOST = /[^\w.~!$&'()*+,;=:[\]<>"%\u0080-\uffff-]|%(?!25|[89a-fA-F])/

function before(text: string, mark: string): string {
  const end = text.indexOf(mark)
  return end < 0 ? text : text.slice(0, end)
}

const authorityOf = (afterScheme: string): string => before(before(before(afterScheme.slice(2), '#'), '?'), '/')

function authorityFault(authority: string): string | undefined {
  const at = authority.lastIndexOf('@')
  if (BAD_IN_USER.test(authority.slice(0, at + 1))) return 'its user or password has a character that needs %-escaping'
  const host = authority.slice(at + 1)
  if (host.startsWith('[') && !host.includes(']')) return 'its host has no closing "]"'
  const afterName = host.startsWith('[') ? host.lastIndexOf(']') + 1 : host.lastIndexOf(':')
  if (afterName >= 0 && !/^(:\d*)?$/.test(host.slice(afterName))) return 'what follows ":" in its host is not a port'
  return BAD_IN_HOST.test(host) ? 'its host has a character that no host may have' : undefined
}

function urlFault(url: string): string | undefined {
  const address = before(url, '#')
  if (/[^ -~\u0080-\uffff]/.test(address)) return 'it holds a control character'
  const scheme = SCHEME.exec(address)?.[0] ?? ''
  const rest = before(address.slice(scheme.length), '?')
  const isOpaque = scheme !== '' && !rest.startsWith('/')
  if (BAD_ESCAPE.test((isOpaque ? '' : rest) + url.slice(address.length))) return 'a "%" has no two hex digits after it'
  if (!scheme && before(rest, '/').includes(':')) return 'it has ":" but no scheme'
  return rest.startsWith('//') ? authorityFault(authorityOf(rest)) : undefined
}

/** Nearly every git URI is one, and nothing is wrong with it. */
export const isPlainHttps = (uri: string): boolean => /^https:\/\/[\w.-]+\/[\w./-]*$/.test(uri)

/** Why OpenShift refuses a git URI. Anything without a scheme passes, as the scp form or a path. */
export function gitUriFault(uri: string): string | undefined {
  if (isPlainHttps(uri) || !SCHEME.test(uri)) return undefined
  const hasFileHost = /^file:\/\//i.test(uri) && /[^@]$/.test(authorityOf(uri.slice('file:'.length)))
  return urlFault(uri) ?? (hasFileHost ? 'a file URL may not name a host' : undefined)
}

export const proxyFault = (proxy: string): string | undefined => urlFault(proxy) && urlFault(`http://${proxy}`)

export interface UrlParts {
  scheme: string
  /** All before the "@", with any password. */
  user: string
  /** With any port. */
  host: string
  path: string
  /** The query and the fragment. */
  tail: string
}

/** The parts of `scheme://user@host/path`. */
export function partsOf(url: string): UrlParts | undefined {
  const scheme = SCHEME.exec(url)?.[0]
  if (!scheme || !url.startsWith('//', scheme.length)) return undefined
  const authority = authorityOf(url.slice(scheme.length))
  const at = authority.lastIndexOf('@')
  const rest = url.slice(scheme.length + 2 + authority.length)
  const path = before(before(rest, '#'), '?')
  const user = authority.slice(0, Math.max(at, 0))
  return { scheme: scheme.slice(0, -1), user, host: authority.slice(at + 1), path, tail: rest.slice(path.length) }
}

export const SSH_SCHEMES = ['ssh', 'git+ssh', 'ssh+git']

/** How git would reach a repository, where that is plain. */
export function transportOf(uri: string): 'ssh' | 'http' | undefined {
  const scheme = partsOf(uri)?.scheme
  if (scheme === 'http' || scheme === 'https') return 'http'
  if (scheme) return SSH_SCHEMES.includes(scheme) ? 'ssh' : undefined
  const [, host = ''] = /^([^/:\s]+):/.exec(uri) ?? []
  return /[@.]/.test(host) ? 'ssh' : undefined
}

const TOKEN_PREFIX = /^(gh[pousr]_|github_pat_|gl[a-z]{2,4}-[\w.-]{20}|ATBB|ATCTT|BBDC-)/

/** People's names are short, or are words between separators. */
const isToken = (user: string): boolean =>
  TOKEN_PREFIX.test(user) ||
  user.split(/[-_.@]|%40/).some((word) => word.length >= 20 && /\d\D+\d/.test(word.slice(0, 100)))

/** What a URL, or a proxy with no scheme, gives away before its "@". */
export function credentialIn(url: string): 'password' | 'token' | undefined {
  const slashes = url.indexOf('://')
  const authority = authorityOf(slashes < 0 ? `//${url}` : url.slice(slashes + 1))
  const user = authority.slice(0, Math.max(authority.lastIndexOf('@'), 0))
  if (transportOf(url) !== 'ssh' && isToken(before(user, ':'))) return 'token'
  return /:./.test(user) ? 'password' : undefined
}
