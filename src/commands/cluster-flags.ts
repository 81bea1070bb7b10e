import type { Cluster } from '../cluster/api.js'
import { BuildgateError } from '../common/errors.js'
import { quote } from '../common/text.js'
import { isSubdomain } from '../model/names.js'
import { seconds } from './flags.js'

export const CLUSTER_FLAGS = {
  namespace: { type: 'string', short: 'n' },
  kubeconfig: { type: 'string' },
  context: { type: 'string' },
  server: { type: 'string' },
  as: { type: 'string' },
  'as-group': { type: 'string', multiple: true },
  timeout: { type: 'string', default: '30' },
} as const

export const CLUSTER_USAGE = `  --kubeconfig FILE      by default KUBECONFIG, then ~/.kube/config, then the pod's service account
  --context NAME         by default the current one
  --server URL           in place of the context's
  --as USER              impersonate this user
  --as-group GROUP       and this group; repeatable
  --timeout SECONDS      for each call to the cluster; by default 30`

interface Flags {
  kubeconfig?: string
  context?: string
  server?: string
  as?: string
  'as-group'?: string[]
  timeout: string
}

/** The client is loaded only once the flags are known to be good. */
export async function connect({ kubeconfig, context, server, as, ...flags }: Flags): Promise<Cluster> {
  const timeout = seconds('timeout', flags.timeout, 0.001)
  const { Cluster } = await import('../cluster/api.js')
  return new Cluster({ kubeconfig, context, server, as, groups: flags['as-group'], timeout })
}

export function namespaceOf(flags: { namespace?: string }, cluster: Cluster): string {
  const namespace = flags.namespace || cluster.namespace
  if (isSubdomain(namespace)) return namespace
  throw new BuildgateError(`no namespace can be named ${quote(namespace)}`)
}
