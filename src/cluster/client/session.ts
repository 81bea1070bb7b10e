// One call to the API server, with its deadline, and again where the server or the connection asks for that.
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { BuildgateError, causeOf, codeOf } from '../../common/errors.js'
import { VERSION } from '../../common/version.js'
import type { Credentials } from './exec-plugin.js'
import { type ChosenCluster, serverOf } from './kubeconfig.js'
import { type Impersonation, impersonationHeaders, Login } from './login.js'
import { Transport } from './transport.js'

export interface Call {
  method: string
  path: string
  accept?: string
  body?: unknown
  /** The body's. */
  type?: string
  signal?: AbortSignal
  /** Seconds beyond the timeout, for a watch. */
  lasts?: number
}

export interface Reply {
  status: number
  /** Read it to its end, or the connection is lost. */
  body: AsyncIterable<string>
}

const MOST_TRIES = 10
const LONGEST_PAUSE = 60
const UNTRUSTED = /^(UNABLE_TO_(GET_ISSUER|VERIFY)|SELF_SIGNED|DEPTH_ZERO)/

/** Seconds to wait before the call is worth making again. */
function pauseAfter({ statusCode = 0, headers }: IncomingMessage): number | undefined {
  const asked = headers['retry-after']
  if (statusCode !== 429 && (statusCode < 500 || asked === undefined)) return undefined
  const seconds = /^\d+$/.test(asked ?? '') ? Number(asked) : (Date.parse(asked ?? '') - Date.now()) / 1000
  if (Number.isNaN(seconds)) return 1
  return seconds > LONGEST_PAUSE ? undefined : Math.max(seconds, 0)
}

export class Session {
  readonly #transport: Transport
  readonly #login: Login | undefined
  readonly #headers: OutgoingHttpHeaders
  readonly #timeout: number

  constructor(target: ChosenCluster, options: Impersonation & { timeout: number }) {
    this.#transport = new Transport(serverOf(target.cluster), target.cluster)
    this.#timeout = options.timeout
    this.#headers = { 'user-agent': `buildgate/${VERSION}`, ...impersonationHeaders(target.user.fields, options) }
    // Credentials never cross plain HTTP: kubectl sends none there either.
    if (this.#transport.isSecure) this.#login = new Login(target, options.timeout)
  }

  async open(call: Call): Promise<Reply> {
    let mayRenew = true
    for (let tries = 1; ; tries++) {
      const credentials = (await this.#login?.credentials()) ?? {}
      const deadline = AbortSignal.timeout(Math.ceil((this.#timeout + (call.lasts ?? 0)) * 1000))
      const response = await this.#send(call, credentials, deadline).catch((error: unknown) => {
        // The server may close a kept connection just as we use it.
        if (call.method === 'GET' && tries < 3 && /ECONNRESET|EPIPE/.test(codeOf(error))) return undefined
        throw this.#failure(error, deadline)
      })
      if (!response) continue
      const isRefused = response.statusCode === 401 && mayRenew
      if (isRefused) mayRenew = false
      const pause = isRefused && (await this.#login?.renew(credentials)) ? 0 : pauseAfter(response)
      if (pause === undefined || tries >= MOST_TRIES)
        return { status: response.statusCode ?? 0, body: this.#read(response, deadline) }
      response.resume()
      await sleep(pause * 1000, undefined, { signal: call.signal }).catch((error: unknown) => {
        throw this.#failure(error)
      })
    }
  }

  close(): void {
    this.#transport.close()
  }

  #send(call: Call, credentials: Credentials, deadline: AbortSignal): Promise<IncomingMessage> {
    const { method, path, accept = 'application/json', body, type = 'application/json' } = call
    const { authorization } = credentials
    const text = body === undefined ? undefined : JSON.stringify(body)
    const headers = {
      ...this.#headers,
      accept,
      ...(authorization && { authorization }),
      ...(text && { 'content-type': type }),
    }
    const signal = call.signal ? AbortSignal.any([deadline, call.signal]) : deadline
    return this.#transport.send({ method, path, headers, body: text, signal }, credentials)
  }

  async *#read(response: IncomingMessage, deadline: AbortSignal): AsyncGenerator<string> {
    try {
      yield* response.setEncoding('utf8')
    } catch (error) {
      throw this.#failure(error, deadline)
    }
  }

  #failure(error: unknown, deadline?: AbortSignal): BuildgateError {
    if (error instanceof BuildgateError) return error
    const cause = deadline?.aborted ? `timed out after ${this.#timeout} s; --timeout allows more` : causeOf(error)
    const hint = UNTRUSTED.test(codeOf(error)) ? '; name its CA in the kubeconfig, or in SSL_CERT_FILE' : ''
    return new BuildgateError(`no answer from the cluster at ${this.#transport.description}: ${cause}${hint}`)
  }
}
