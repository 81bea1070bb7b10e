// The Kubernetes API as plain JSON. client-node's calls keep no connection, never retry, and need its KubeConfig: see "its
// watch" and "KubeConfig alone" in test/commands/client-node.test.ts.
import { BuildgateError } from '../common/errors.js'
import { isRecord, type JsonRecord, listOf, parseJson, recordOf, textOf } from '../common/json.js'
import { chooseCluster, type KubeconfigOptions } from './client/kubeconfig.js'
import type { Impersonation } from './client/login.js'
import { type Call, Session } from './client/session.js'
import { metadataOf } from './objects.js'

export interface ClusterOptions extends KubeconfigOptions, Impersonation {
  /** Seconds for each call. */
  timeout: number
}

export interface ListOptions extends Pick<Call, 'accept' | 'signal'> {
  query?: Record<string, string>
}

export interface WatchOptions extends Pick<Call, 'accept' | 'signal'> {
  resourceVersion: string
  seconds?: number
}

// With no fallback, a server that cannot leave the data out refuses instead of sending it.
export const METADATA = 'application/json;as=PartialObjectMetadata;g=meta.k8s.io;v=v1'
export const METADATA_LIST = 'application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1'

const PAGE_SIZE = '500'
const MOST_MEBIBYTES = 256
const MOST_EXPIRIES = 3

/** The API server said no. */
export class ApiError extends BuildgateError {
  readonly status: number
  /** The server's Status object. */
  readonly answer: JsonRecord

  constructor(status: number, message: string, answer: JsonRecord = {}) {
    super(message)
    this.status = status
    this.answer = answer
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): error is ApiError =>
  error instanceof ApiError && statuses.includes(error.status)

function refusal(status: number, { method, path }: Call, answer: JsonRecord = {}): ApiError {
  const cause =
    status === 401
      ? 'the login is not valid; log in again, at an https:// address'
      : textOf(answer.message) || (status === 429 ? 'it is too busy' : 'the answer is not from a Kubernetes API')
  return new ApiError(status, `the cluster answered ${status} to ${method} ${path.split('?', 1)}: ${cause}`, answer)
}

/** A list that comes in pages is sorted by this. */
const keyOf = (item: unknown): string => `${metadataOf(item).namespace}/${metadataOf(item).name}`

function withinLimit(text: string): string {
  if (text.length <= MOST_MEBIBYTES << 20) return text
  throw new BuildgateError(`an answer of the cluster is beyond the limit of ${MOST_MEBIBYTES} MiB`)
}

async function whole(body: AsyncIterable<string>): Promise<string> {
  let text = ''
  for await (const piece of body) text = withinLimit(text + piece)
  return text
}

/** Its methods throw an ApiError for a refusal, and a BuildgateError for no answer. */
export class Cluster {
  /** The current context's. */
  readonly namespace: string
  readonly #session: Session

  constructor(options: ClusterOptions) {
    const target = chooseCluster(options)
    this.namespace = target.namespace
    this.#session = new Session(target, options)
  }

  call(method: string, path: string, body?: unknown): Promise<JsonRecord> {
    return this.#json({ method, path, body, type: method === 'PATCH' ? 'application/json-patch+json' : undefined })
  }

  /** Server-side apply: creates the object, or makes our fields of it these. */
  apply(path: string, body: object): Promise<JsonRecord> {
    const query = 'fieldManager=buildgate&force=true'
    return this.#json({ method: 'PATCH', path: `${path}?${query}`, body, type: 'application/apply-patch+yaml' })
  }

  async text(path: string): Promise<string> {
    return whole(await this.#open({ method: 'GET', path, accept: '*/*' }))
  }

  /** A collection, a page at a time, each item once. Every page bears the version to watch from. */
  async *list(
    path: string,
    { query, ...options }: ListOptions = {},
  ): AsyncGenerator<{ items: JsonRecord[]; resourceVersion: string }> {
    let [token, resourceVersion, expiries] = ['', '', 0]
    let [lastKey, resumeAfter] = ['', '']
    for (;;) {
      const search = new URLSearchParams({ ...query, limit: PAGE_SIZE, ...(token && { continue: token }) })
      let page: JsonRecord
      try {
        page = await this.#json({ method: 'GET', path: `${path}?${search}`, ...options })
      } catch (error) {
        if (!token || !hasStatus(error, 410) || ++expiries > MOST_EXPIRIES) throw error
        // The server offers a token that goes on in today's list. Without one, we start again.
        token = textOf(recordOf(error.answer.metadata).continue)
        resumeAfter = lastKey
        continue
      }
      const items = listOf(page.items)
        .map(recordOf)
        .filter((item) => keyOf(item) > resumeAfter)
      if (items.length > 0) [lastKey, expiries] = [keyOf(items.at(-1)), 0]
      resourceVersion ||= textOf(recordOf(page.metadata).resourceVersion)
      token = textOf(recordOf(page.metadata).continue)
      yield { items, resourceVersion }
      if (!token) return
    }
  }

  /** One watch, with bookmarks, until the server ends it. A version that is too old gives a 410. */
  async *watch(
    path: string,
    { resourceVersion, seconds = 300, ...options }: WatchOptions,
  ): AsyncGenerator<{ type: string; object: JsonRecord }> {
    const query = { watch: 'true', allowWatchBookmarks: 'true', resourceVersion, timeoutSeconds: String(seconds) }
    const call = { method: 'GET', path: `${path}?${new URLSearchParams(query)}`, lasts: seconds, ...options }
    let begun = ''
    for await (const piece of await this.#open(call)) {
      const lines = piece.split('\n')
      lines[0] = withinLimit(begun + lines[0])
      begun = lines.pop() ?? ''
      for (const line of lines.filter(Boolean)) {
        const { type, object } = recordOf(parseJson(line))
        if (!isRecord(object)) throw refusal(200, call)
        if (type === 'ERROR') throw refusal(Number(object.code), call, object)
        yield { type: textOf(type), object }
      }
    }
  }

  close(): void {
    this.#session.close()
  }

  async #open(call: Call): Promise<AsyncIterable<string>> {
    const { status, body } = await this.#session.open(call)
    if (status < 300) return body
    throw refusal(status, call, recordOf(parseJson(await whole(body))))
  }

  async #json(call: Call): Promise<JsonRecord> {
    const answer = parseJson(await whole(await this.#open(call)))
    if (isRecord(answer)) return answer
    throw refusal(200, call)
  }
}
