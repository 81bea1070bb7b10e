// Gives `run --from-cluster` the Secrets, ConfigMaps and images that it still lacks.

import type { JsonRecord } from '../common/json.js'
import { isSubdomain } from '../model/names.js'
import type { StreamUse } from '../platforms/openshift/image-streams.js'
import type { ClusterSupplier } from '../runner/needs/data.js'
import { type Cluster, hasStatus } from './api.js'
import { pullSpecOf } from './next-build.js'
import { type Kind, pathOf, textAt } from './objects.js'

/** A build pod pulls from the internal registry, whose name only the cluster can resolve. The image is the same. */
function reachableImage(stream: JsonRecord, use: StreamUse, written: string): string | undefined {
  // Without the spec no referencePolicy applies, so an imported image comes from where it was imported.
  const pullSpec = pullSpecOf({ status: stream.status }, use, written)
  const internal = textAt(stream, 'status', 'dockerImageRepository')
  const route = textAt(stream, 'status', 'publicDockerImageRepository')
  return route && pullSpec?.startsWith(`${internal}@`) ? route + pullSpec.slice(internal.length) : pullSpec
}

export function clusterSupplier(cluster: Cluster, own: string): ClusterSupplier {
  async function get(kind: Kind, namespace: string, name: string): Promise<JsonRecord | string> {
    if (!isSubdomain(name) || !isSubdomain(namespace)) return `no ${kind} can have that name or namespace`
    try {
      return await cluster.call('GET', pathOf(kind, namespace, name))
    } catch (error) {
      if (hasStatus(error, 403)) return `you may not get ${kind}s in the namespace ${namespace}`
      if (hasStatus(error, 404)) return `the namespace ${namespace} has no such ${kind}`
      throw error
    }
  }
  return {
    object: (kind, name) => get(kind, own, name),
    async image(use, field) {
      const stream = await get('ImageStream', use.namespace, use.stream)
      if (typeof stream === 'string') return stream
      const pullSpec = reachableImage(stream, use, field.value)
      return pullSpec ? { pullSpec } : 'its ImageStream holds no such image'
    },
  }
}
