import { recordOf, textOf } from '../common/json.js'
import type { Inventory } from '../rules/rule.js'
import { type Cluster, hasStatus } from './api.js'

// With no fallback, a server that cannot leave the data out refuses instead of sending it.
const METADATA_ONLY = 'application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1'
const RESOURCES = { Secret: 'secrets', ConfigMap: 'configmaps' }

/** The names of the Secrets and ConfigMaps in one namespace at a time, so that memory does not grow with the cluster. */
export class NamespaceNames implements Inventory {
  /** The namespaces in which each kind could not be listed. */
  readonly refusals = new Map<string, Set<string>>()
  readonly #cluster: Cluster
  readonly #names = new Map<string, Set<string>>()
  #namespace: string | undefined

  constructor(cluster: Cluster) {
    this.#cluster = cluster
  }

  async enter(namespace: string): Promise<void> {
    if (namespace === this.#namespace) return
    this.#namespace = namespace
    this.#names.clear()
    await Promise.all(Object.entries(RESOURCES).map(([type, resource]) => this.#list(type, resource, namespace)))
  }

  lacksObject(type: string, name: string): boolean {
    return this.#names.get(type)?.has(name) === false
  }

  async #list(type: string, resource: string, namespace: string): Promise<void> {
    const names = new Set<string>()
    try {
      for await (const page of this.#cluster.pages(
        `/api/v1/namespaces/${encodeURIComponent(namespace)}/${resource}`,
        METADATA_ONLY,
      )) {
        for (const { metadata } of page) names.add(textOf(recordOf(metadata).name))
      }
      this.#names.set(type, names)
    } catch (error) {
      if (!hasStatus(error, 403, 404, 406)) throw error
      this.refusals.set(type, (this.refusals.get(type) ?? new Set<string>()).add(namespace))
    }
  }
}
