import type { Cluster } from '../cluster/api.js'
import { seconds } from './flags.js'

export const CLUSTER_FLAGS = {
  namespace: { type: 'string', short: 'n' },
  kubeconfig: { type: 'string' },
  context: { type: 'string' },
  timeout: { type: 'string', default: '30' },
} as const

export const CLUSTER_USAGE = `  --kubeconfig FILE      by default KUBECONFIG, then ~/.kube/config, then the pod's service account
  --context NAME         by default the current one
  --timeout SECONDS      for each call to the cluster; by default 30`

/** The Kubernetes client takes a second to load, so nothing imports it before the flags are known to be good. */
export async function connect({
  kubeconfig,
  context,
  timeout,
}: {
  kubeconfig?: string
  context?: string
  timeout: string
}): Promise<Cluster> {
  const options = { kubeconfig, context, timeout: seconds('timeout', timeout, 0.001) }
  return new (await import('../cluster/api.js')).Cluster(options)
}
