// The connections to one API server: direct or through a proxy, and kept open between calls.
import { setMaxListeners } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { isIP } from 'node:net'
import { type ConnectionOptions, checkServerIdentity, createSecureContext } from 'node:tls'
import { attempt } from '../../common/errors.js'
import { textOf } from '../../common/json.js'
import type { Credentials } from './exec-plugin.js'
import { bytesOf, type KubeconfigEntry, skipsVerification } from './kubeconfig.js'
import { hostOf, proxyFor } from './proxy.js'
import { systemCas } from './trust.js'

export const MOST_CONNECTIONS = 4

export interface Sending {
  method: string
  path: string
  headers: http.OutgoingHttpHeaders
  body?: string
  signal: AbortSignal
}

/** The connections that were opened with one client certificate. */
interface Pool {
  cert: string | undefined
  agent: Promise<http.Agent>
  tls: ConnectionOptions
  /** Reaches those that a proxy has not yet put through, which the agent does not know of. */
  closing: AbortController
}

async function agentFor(isSecure: boolean, proxy: URL | undefined, signal: AbortSignal): Promise<http.Agent> {
  const options = { keepAlive: true, maxSockets: MOST_CONNECTIONS }
  if (!proxy) return new (isSecure ? https : http).Agent(options)
  if (proxy.protocol === 'socks5h:') return new (await import('socks-proxy-agent')).SocksProxyAgent(proxy, options)
  const toProxy = { ...options, signal, ca: proxy.protocol === 'https:' ? systemCas() : undefined }
  if (isSecure) return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, toProxy)
  return new (await import('http-proxy-agent')).HttpProxyAgent(proxy, toProxy)
}

export class Transport {
  readonly isSecure: boolean
  /** The server and the proxy, without passwords. */
  readonly description: string
  readonly #server: URL
  readonly #base: string
  readonly #cluster: KubeconfigEntry
  readonly #proxy: URL | undefined
  #pool: Pool | undefined

  constructor(server: URL, cluster: KubeconfigEntry) {
    const prefix = server.pathname.replace(/\/+$/, '')
    this.isSecure = server.protocol === 'https:'
    this.#server = server
    this.#base = prefix
    this.#cluster = cluster
    this.#proxy = proxyFor(server, textOf(cluster.fields['proxy-url']))
    this.description = `${server.origin}${prefix}${this.#proxy ? ` through the proxy ${this.#proxy.host}` : ''}`
  }

  async send({ path, body, ...options }: Sending, credentials: Credentials): Promise<http.IncomingMessage> {
    const pool = this.#poolFor(credentials)
    const all = { ...options, ...pool.tls, agent: await pool.agent, path: this.#base + path }
    options.signal.throwIfAborted()
    const request = (this.isSecure ? https : http).request(this.#server, all)
    return new Promise((done, fail) => {
      // A request with no connection yet reports nothing when it is aborted.
      const giveUp = (): void => {
        this.close()
        fail(options.signal.reason)
      }
      const stopWaiting = (): void => options.signal.removeEventListener('abort', giveUp)
      options.signal.addEventListener('abort', giveUp)
      request.on('socket', stopWaiting).on('error', stopWaiting)
      request.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
        if (statusCode !== 200) fail(new Error(`the proxy answered ${statusCode}`))
      })
      request.on('response', done).on('error', fail).end(body)
    })
  }

  close(): void {
    this.#pool?.closing.abort()
    this.#pool?.agent.then((agent) => agent.destroy())
    this.#pool = undefined
  }

  #poolFor(credentials: Credentials): Pool {
    if (this.#pool && this.#pool.cert === credentials.cert) return this.#pool
    const closing = new AbortController()
    setMaxListeners(0, closing.signal)
    const tls = this.isSecure ? this.#tlsFor(credentials) : {}
    this.#pool = { cert: credentials.cert, agent: agentFor(this.isSecure, this.#proxy, closing.signal), tls, closing }
    return this.#pool
  }

  #tlsFor({ cert, key }: Credentials): ConnectionOptions {
    const name = textOf(this.#cluster.fields['tls-server-name']) || hostOf(this.#server)
    const isLax = skipsVerification(this.#cluster)
    const ca = bytesOf(this.#cluster, 'certificate-authority') ?? (isLax ? undefined : systemCas())
    return {
      // Go trusts whatever the file holds, an intermediate CA or the server's own certificate too.
      secureContext: attempt("cannot use the kubeconfig's certificates", () =>
        createSecureContext({ ca, cert, key, allowPartialTrustChain: true }),
      ),
      servername: isIP(name) ? '' : name,
      // Through a tunnel, Node would check the proxy's name where the server is an address.
      checkServerIdentity: (_, certificate) => checkServerIdentity(name, certificate),
      ...(isLax && { rejectUnauthorized: false }),
    }
  }
}
