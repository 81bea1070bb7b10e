// Reads what the user's rights allow, and keeps count of what they do not.

import type { JsonRecord } from '../common/json.js'
import { plural } from '../common/text.js'
import { isSubdomain } from '../model/names.js'
import { ApiError, type Cluster, hasStatus, type ListOptions } from './api.js'
import { type Kind, pathOf, pluralOf, textAt } from './objects.js'

/** An object, or null where there is none, or undefined where that is not known. */
export type Lookup = JsonRecord | null | undefined

export interface Gap {
  /** As in a Role: `list Secrets`. */
  action: string
  /** What the reader loses by it, to follow "so". */
  loss: string
}

function obstacleOf({ status }: ApiError): string {
  if (status === 403) return 'not allowed to'
  return status === 404 ? 'the cluster has no API to' : `the cluster answered ${status} when asked to`
}

export class Reader {
  readonly cluster: Cluster
  /** By the two halves of a note, the namespaces that it holds for. */
  readonly #gaps = new Map<string, { start: string; loss: string; namespaces: Set<string> }>()

  constructor(cluster: Cluster) {
    this.cluster = cluster
  }

  /** Undefined if the cluster refuses. With no `gap`, that goes unsaid. */
  async attempt<T>(namespace: string, gap: Gap | undefined, read: () => Promise<T>): Promise<T | undefined> {
    try {
      return await read()
    } catch (error) {
      this.noteRefusal(error, namespace, gap)
      return undefined
    }
  }

  /** Throws any other error again. */
  noteRefusal(error: unknown, namespace: string, gap: Gap | undefined): void {
    if (!(error instanceof ApiError) || error.status === 401) throw error
    if (!gap) return
    const start = `${obstacleOf(error)} ${gap.action}`
    const known = this.#gaps.get(start + gap.loss) ?? { start, loss: gap.loss, namespaces: new Set() }
    this.#gaps.set(start + gap.loss, known)
    known.namespaces.add(namespace)
  }

  /** `namespace` is empty for an object of the whole cluster. */
  async get(kind: Kind, namespace: string, name: string, loss: string): Promise<Lookup> {
    if (!isSubdomain(name)) return null
    const path = pathOf(kind, kind === 'Namespace' ? undefined : namespace, name)
    return this.attempt(namespace, { action: `get ${pluralOf(kind)}`, loss }, () =>
      this.cluster.call('GET', path).catch((error: unknown) => {
        // A 404 that names no object is for the whole API.
        if (hasStatus(error, 404) && textAt(error.answer, 'details', 'name')) return null
        throw error
      }),
    )
  }

  /** `keep` cuts each item down as it arrives. */
  list<T>(
    kind: Kind,
    namespace: string,
    { loss, keep, ...options }: ListOptions & { loss: string | undefined; keep: (item: JsonRecord) => T },
  ): Promise<T[] | undefined> {
    return this.attempt(
      namespace,
      loss === undefined ? undefined : { action: `list ${pluralOf(kind)}`, loss },
      async () => {
        const kept: T[] = []
        for await (const { items } of this.cluster.list(pathOf(kind, namespace), options))
          for (const item of items) kept.push(keep(item))
        return kept
      },
    )
  }

  /** One line for each thing that could not be read. */
  notes(): string[] {
    const notes = [...this.#gaps.values()].map(({ start, loss, namespaces }) => {
      const where = namespaces.size === 1 ? `namespace ${[...namespaces]}` : plural(namespaces.size, 'namespace')
      return `${start}${namespaces.has('') ? '' : ` in ${where}`}, so ${loss}`
    })
    return notes.sort()
  }
}
