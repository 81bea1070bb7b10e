// Calls to the API server. client-node supplies the kubeconfig and its credentials; the calls are plain HTTPS, because
// its own have no timeout, cannot ask for metadata alone, and drop the fields that they do not know.
import { existsSync } from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { KubeConfig } from '@kubernetes/client-node'
import { BuildgateError, causeOf } from '../common/errors.js'
import { isRecord, type JsonRecord, listOf, parseJson, recordOf, textOf } from '../common/json.js'
import { withoutPassword } from '../common/text.js'

export interface ClusterOptions {
  kubeconfig?: string
  context?: string
  /** Seconds for each call. */
  timeout: number
}

/** The API server said no. */
export class ApiError extends BuildgateError {
  readonly status: number

  constructor(status: number, message: string) {
    super(message)
    this.status = status
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): error is ApiError =>
  error instanceof ApiError && statuses.includes(error.status)

const PAGE_SIZE = 500

function loadConfig({ kubeconfig, context }: ClusterOptions): KubeConfig {
  const listed = process.env.KUBECONFIG?.split(delimiter).filter(Boolean) ?? []
  const wanted = kubeconfig ? [kubeconfig] : listed.length > 0 ? listed : [join(homedir(), '.kube', 'config')]
  const files = wanted.filter((file) => existsSync(file))
  const isInPod = !kubeconfig && listed.length === 0 && process.env.KUBERNETES_SERVICE_HOST !== undefined
  // Left to itself, client-node would fall back on http://localhost:8080.
  if (files.length === 0 && !isInPod)
    throw new BuildgateError(`no kubeconfig at ${wanted.join(' or ')}: log in with oc, or set KUBECONFIG`)
  const config = new KubeConfig()
  if (files.length === 0) config.loadFromCluster()
  for (const file of files) {
    try {
      const part = new KubeConfig()
      part.loadFromFile(file)
      // As in kubectl, the first file to define something wins.
      config.clusters = [...config.clusters, ...part.clusters]
      config.users = [...config.users, ...part.users]
      config.contexts = [...config.contexts, ...part.contexts]
      config.currentContext ||= part.currentContext
    } catch (error) {
      throw new BuildgateError(`cannot read the kubeconfig ${file}: ${causeOf(error)}`)
    }
  }
  if (context) config.setCurrentContext(context)
  if (!config.getCurrentCluster())
    throw new BuildgateError(
      `the kubeconfig has no ${context ? `context named ${context}` : 'current context'}: log in with oc`,
    )
  return config
}

export class Cluster {
  /** The current context's. */
  readonly namespace: string
  readonly #config: KubeConfig
  readonly #server: string
  readonly #timeout: number

  constructor(options: ClusterOptions) {
    this.#config = loadConfig(options)
    this.#server = this.#config.getCurrentCluster()?.server.replace(/\/$/, '') ?? ''
    this.#timeout = options.timeout
    this.namespace = this.#config.getContextObject(this.#config.getCurrentContext())?.namespace ?? 'default'
  }

  async #exchange(
    method: string,
    path: string,
    headers: Record<string, string>,
    body?: unknown,
  ): Promise<[status: number, text: string]> {
    const signal = AbortSignal.timeout(this.#timeout * 1000)
    try {
      const options: https.RequestOptions = { method, headers, signal }
      await this.#config.applyToHTTPSOptions(options)
      const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
        const request = (this.#server.startsWith('http:') ? http : https).request(this.#server + path, options, resolve)
        request.on('error', reject).end(body === undefined ? undefined : JSON.stringify(body))
      })
      return [response.statusCode ?? 0, Buffer.concat(await response.toArray()).toString()]
    } catch (error) {
      const cause = signal.aborted ? `timed out after ${this.#timeout} s; --timeout allows more` : causeOf(error)
      throw new BuildgateError(`no answer from the cluster at ${withoutPassword(this.#server)}: ${cause}`)
    }
  }

  /** Throws an ApiError for a refusal, and a BuildgateError for no answer. */
  async call(method: string, path: string, body?: unknown, accept = 'application/json'): Promise<JsonRecord> {
    const type = method === 'PATCH' ? 'application/json-patch+json' : 'application/json'
    const [status, text] = await this.#exchange(
      method,
      path,
      { accept, 'content-type': type, 'user-agent': 'buildgate' },
      body,
    )
    const answer = parseJson(text)
    if (status < 300 && isRecord(answer)) return answer
    const cause =
      status === 401
        ? 'the login is not valid; log in again'
        : textOf(recordOf(answer).message) || 'the answer is not from a Kubernetes API'
    throw new ApiError(status, `the cluster answered ${status} to ${method} ${path.split('?', 1)}: ${cause}`)
  }

  /** A collection's items, a page at a time. */
  async *pages(path: string, accept?: string): AsyncGenerator<JsonRecord[]> {
    let token = ''
    do {
      const page = await this.call(
        'GET',
        `${path}?limit=${PAGE_SIZE}${token && `&continue=${encodeURIComponent(token)}`}`,
        undefined,
        accept,
      )
      token = textOf(recordOf(page.metadata).continue)
      yield listOf(page.items).map(recordOf)
    } while (token)
  }
}
