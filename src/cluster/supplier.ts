// Gives `run --from-cluster` the Secrets, ConfigMaps and images that it still lacks.

import type { JsonRecord } from '../common/json.js'
import { isSubdomain } from '../model/names.js'
import type { ClusterSupplier } from '../runner/needs/data.js'
import { type Cluster, hasStatus } from './api.js'
import { pullSpecOf } from './next-build.js'
import { type Kind, pathOf } from './objects.js'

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
      const pullSpec = pullSpecOf(stream, use, field.value)
      return pullSpec ? { pullSpec } : 'its ImageStream holds no such image'
    },
  }
}
