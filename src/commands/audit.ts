import { BuildgateError } from '../common/errors.js'
import { CLUSTER_FLAGS, CLUSTER_USAGE, connect } from './cluster-flags.js'
import { parseFlags } from './flags.js'
import { policyFrom, progress, REPORT_FLAGS, REPORT_USAGE, reporter } from './reporting.js'

const USAGE = `Usage: buildgate audit [-n NS | -A] [flags]

Shows what would be denied among the BuildConfigs and Builds of a cluster, whatever the policy's mode. It only reads.

  -n, --namespace NS     by default the current context's
  -A, --all-namespaces
${REPORT_USAGE}
${CLUSTER_USAGE}`

const FLAGS = { ...REPORT_FLAGS, ...CLUSTER_FLAGS, 'all-namespaces': { type: 'boolean', short: 'A' } } as const

export async function run(args: string[]): Promise<number> {
  const { values: flags } = parseFlags(args, FLAGS, USAGE)
  if (flags['all-namespaces'] && flags.namespace !== undefined) throw new BuildgateError('give -n or -A, not both')
  const { print, exitCode } = reporter(flags)
  const policy = await policyFrom(flags.policy)
  const cluster = await connect(flags)
  const { auditCluster } = await import('../cluster/audit.js')
  const namespace = flags['all-namespaces'] ? undefined : flags.namespace || cluster.namespace
  const { update, clear } = progress('objects', true)
  const results = await auditCluster(cluster, { namespace, policy, now: Date.now(), onProgress: update }).finally(clear)
  const report = results.report()
  print(report)
  return exitCode(report)
}
