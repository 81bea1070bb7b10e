// Which proxy leads to a server, by the rules of Go's HTTP client. client-node ignores HTTPS_PROXY: see "ways to a
// cluster" in test/commands/client-node.test.ts.
import { BlockList, isIP } from 'node:net'
import { domainToASCII } from 'node:url'
import { BuildgateError } from '../../common/errors.js'
import { quote } from '../../common/text.js'

export const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, '')

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4')

/** `range` is an address, or one with a prefix length. */
function isIn(host: string, range: string): boolean {
  const [address = '', length] = range.split('/')
  const most = isIP(address) === 6 ? 128 : 32
  if (!isIP(host) || !isIP(address) || !/^\d+$/.test(length ?? '0') || Number(length) > most) return false
  const list = new BlockList()
  list.addSubnet(address, Number(length ?? most), familyOf(address))
  return list.check(host, familyOf(host))
}

function excludes(entry: string, host: string, port: string): boolean {
  if (entry === '*' || isIn(host, entry)) return true
  const [, bracketed, plain, ownPort] = /^(?:\[(.*)\]|([^:]+))(?::(\d*))?$/.exec(entry) ?? []
  const name = bracketed ?? plain
  if (!name || (ownPort && ownPort !== port)) return false
  if (isIP(name) || isIP(host)) return isIn(host, name)
  const domain = name.replace(/^\*?\./, '')
  const ascii = domainToASCII(domain) || domain
  return host.endsWith(`.${ascii}`) || (domain === name && host === ascii)
}

function fromEnvironment(server: URL, env: NodeJS.ProcessEnv): string {
  const variable = (name: string): string => env[name] || env[name.toLowerCase()] || ''
  const isSecure = server.protocol === 'https:'
  const [host, port] = [hostOf(server), server.port || (isSecure ? '443' : '80')]
  const direct = ['127.0.0.0/8', '::1', ...variable('NO_PROXY').toLowerCase().split(',')]
  if (host === 'localhost' || direct.some((entry) => excludes(entry.trim(), host, port))) return ''
  return variable(isSecure ? 'HTTPS_PROXY' : 'HTTP_PROXY')
}

/** `own` is the cluster's `proxy-url`, which no variable overrides. */
export function proxyFor(server: URL, own: string, env = process.env): URL | undefined {
  const written = own || fromEnvironment(server, env)
  if (!written) return undefined
  // Go leaves it to a SOCKS proxy to resolve names, which others spell socks5h.
  const url = written.includes('://') ? written.replace(/^socks5:/, 'socks5h:') : `http://${written}`
  if (/^(https?|socks5h):/i.test(url) && URL.canParse(url)) return new URL(url)
  throw new BuildgateError(`the proxy ${quote(written)} is not an http, https or socks5 URL`)
}
