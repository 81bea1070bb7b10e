// The labels and annotations of every namespace, kept current by a watch, so that no review waits for the API server.
import { setTimeout as sleep } from 'node:timers/promises'
import { causeOf } from '../common/errors.js'
import { type JsonRecord, recordOf, textOf } from '../common/json.js'
import { type NamespaceMetadata, namespaceMetadataOf } from '../policy/namespace-metadata.js'
import { Cluster, hasStatus, METADATA, METADATA_LIST } from './api.js'
import { metadataOf } from './objects.js'

const PATH = '/api/v1/namespaces'
const CALL_SECONDS = 30
/** A connection that died in silence is noticed when its watch fails to end. */
const WATCH_SECONDS = 60
const SHORTEST_PAUSE = 250
const LONGEST_PAUSE = 8000

export interface NamespaceListener {
  listed(count: number): void
  failed(cause: string): void
}

const entryOf = (namespace: JsonRecord): [name: string, metadata: NamespaceMetadata] => [
  metadataOf(namespace).name,
  namespaceMetadataOf(namespace),
]

/** Runs from its making until `stop`, and never gives up. */
export class NamespaceWatch {
  /** Undefined until the first list is whole. It outlasts any failure. */
  known: Map<string, NamespaceMetadata> | undefined
  readonly #listener: NamespaceListener
  readonly #stopper = new AbortController()
  #pause = SHORTEST_PAUSE

  constructor(listener: NamespaceListener) {
    this.#listener = listener
    void this.#run(this.#stopper.signal)
  }

  stop(): void {
    this.#stopper.abort()
  }

  async #run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      let cluster: Cluster | undefined
      try {
        cluster = new Cluster({ timeout: CALL_SECONDS })
        await this.#follow(cluster, signal)
      } catch (error) {
        // 410 only says that the watch has fallen too far behind.
        if (!signal.aborted && !hasStatus(error, 410)) this.#listener.failed(causeOf(error))
      }
      cluster?.close()
      await sleep(this.#pause, undefined, { ref: false })
      this.#pause = Math.min(this.#pause * 2, LONGEST_PAUSE)
    }
  }

  /** Lists, and then watches until something fails. */
  async #follow(cluster: Cluster, signal: AbortSignal): Promise<never> {
    const known = new Map<string, NamespaceMetadata>()
    let resourceVersion = ''
    for await (const page of cluster.list(PATH, { accept: METADATA_LIST, signal })) {
      for (const item of page.items) known.set(...entryOf(item))
      resourceVersion = page.resourceVersion
    }
    this.known = known
    this.#listener.listed(known.size)
    for (;;) {
      const events = cluster.watch(PATH, { resourceVersion, accept: METADATA, seconds: WATCH_SECONDS, signal })
      for await (const { type, object } of events) {
        const [name, own] = entryOf(object)
        if (type === 'DELETED') known.delete(name)
        else if (type !== 'BOOKMARK') known.set(name, own)
        resourceVersion = textOf(recordOf(object.metadata).resourceVersion)
        this.#pause = SHORTEST_PAUSE
      }
      await sleep(SHORTEST_PAUSE, undefined, { signal })
    }
  }
}
