import type { Cluster } from '../cluster/api.js'
import { auditCluster, comparePolicies } from '../cluster/audit.js'
import { installedPolicy } from '../cluster/installation.js'
import { publish } from '../cluster/publish.js'
import type { SurveyOptions } from '../cluster/survey.js'
import { STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { notAmong } from '../common/suggest.js'
import type { Report } from '../engine/results.js'
import type { Policy } from '../policy/policy.js'
import { FORMATS } from '../reports/formats.js'
import { toJson } from '../reports/json.js'
import { changeJson, changeText } from '../reports/policy-change.js'
import { type PolicyReport, PolicyReports, REPORT_APIS } from '../reports/policy-report.js'
import { summaryLine } from '../reports/summary.js'
import { findPolicyFile } from '../repository/find-policy.js'
import { CLUSTER_FLAGS, CLUSTER_USAGE, connect, namespaceOf } from './cluster-flags.js'
import { oneOf, parseFlags, tell } from './flags.js'
import { lookOf, policyFrom, progress, REPORT_FLAGS, REPORT_USAGE, reporter } from './reporting.js'

const USAGE = `Usage: buildgate audit [-n NS | -A] [flags]

Shows what would be denied among the BuildConfigs, Builds and Shipwright builds of a cluster, whatever
the policy's mode. Without --publish it only reads.

  -n, --namespace NS     by default the current context's
  -A, --all-namespaces
${REPORT_USAGE}
  --installed-policy     use the policy that is installed in the cluster, in place of a file
  --strategies PATH      Shipwright strategies, for those that the cluster does not show; repeatable
  --include-finished     also audit Builds and BuildRuns that have finished
  --include-excluded     also audit namespaces that the webhook's registration excludes
  --against FILE         list what --policy would newly deny or admit in place of this policy, as text or json
  --against-installed    the same, in place of the installed policy
  --format policyreport  print PolicyReports for kubectl apply
  --publish              write them to the cluster, and remove stale ones
  --report-api GROUP     theirs: wgpolicyk8s.io, the default, or openreports.io
${CLUSTER_USAGE}`

const FLAGS = {
  ...REPORT_FLAGS,
  ...CLUSTER_FLAGS,
  'all-namespaces': { type: 'boolean', short: 'A' },
  'installed-policy': { type: 'boolean' },
  strategies: { type: 'string', multiple: true },
  'include-finished': { type: 'boolean' },
  'include-excluded': { type: 'boolean' },
  against: { type: 'string' },
  'against-installed': { type: 'boolean' },
  publish: { type: 'boolean' },
  'report-api': { type: 'string' },
} as const

type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>['values']

interface NamedPolicy {
  policy: Policy | undefined
  name: string
}

interface Setting extends NamedPolicy {
  cluster: Cluster
  scope: Pick<SurveyOptions, 'namespace' | 'includeFinished' | 'includeExcluded' | 'strategies'>
}

async function policyInFile(flag: string | undefined): Promise<NamedPolicy> {
  const file = flag ?? findPolicyFile()
  const hint = flag === undefined ? "; --installed-policy uses the cluster's own" : ''
  return { policy: await policyFrom(file), name: `${file ?? 'none, so the built-in rules alone'}${hint}` }
}

async function policyInCluster(cluster: Cluster): Promise<NamedPolicy> {
  const { policy, warnings, name } = await installedPolicy(cluster)
  for (const warning of warnings) tell(`warning: ${warning}`)
  return { policy, name: `the installed one, from ${name}` }
}

async function setUp(flags: Flags): Promise<Setting> {
  const inFile = flags['installed-policy'] ? undefined : await policyInFile(flags.policy)
  const given =
    flags.strategies && (await (await import('../repository/strategies.js')).readStrategies(flags.strategies))
  const cluster = await connect(flags)
  const scope = {
    strategies: given?.neighbours,
    namespace: flags['all-namespaces'] ? undefined : namespaceOf(flags, cluster),
    includeFinished: flags['include-finished'],
    includeExcluded: flags['include-excluded'],
  }
  return { cluster, scope, ...(inFile ?? (await policyInCluster(cluster))) }
}

/** Shows the progress of `work`, and names the policy in its notes. */
async function surveying<T extends { notes: string[] }>(
  { scope, name }: Setting,
  work: (options: SurveyOptions) => Promise<T>,
): Promise<T> {
  const { update, clear } = progress('objects', true)
  const result = await work({ ...scope, now: Date.now(), onProgress: update }).finally(clear)
  return { ...result, notes: [`policy: ${name}`, ...result.notes] }
}

async function list(flags: Flags): Promise<number> {
  const { print, exitCode } = reporter(flags)
  const setting = await setUp(flags)
  const { cluster, policy } = setting
  const report = await surveying(setting, (options) => auditCluster(cluster, { ...options, policy }))
  await print(report, policy)
  return exitCode(report)
}

async function compare(flags: Flags): Promise<number> {
  if (!['text', 'json'].includes(flags.format))
    throw notAmong('with --against, --format', flags.format, ['text', 'json'])
  const inFile = flags.against === undefined ? undefined : await policyInFile(flags.against)
  const setting = await setUp(flags)
  const { cluster, policy } = setting
  const { policy: old, name } = inFile ?? (await policyInCluster(cluster))
  if (!old || !policy) throw new BuildgateError('--against needs the new policy too: name it with --policy')
  const change = await surveying(setting, (options) => comparePolicies(cluster, [policy, old], options))
  write(STDOUT, flags.format === 'json' ? changeJson(change) : changeText(change, lookOf()))
  for (const note of change.notes.toSpliced(1, 0, `compared with: ${name}`)) tell(note)
  return change.denied.length > 0 ? 1 : 0
}

async function policyReports(flags: Flags): Promise<number> {
  const { exitCode } = reporter({ ...flags, format: 'json' })
  const api = REPORT_APIS.get(flags['report-api'] ?? 'wgpolicyk8s.io')
  if (!api) throw notAmong('--report-api', flags['report-api'], [...REPORT_APIS.keys()])
  const setting = await setUp(flags)
  const { cluster, policy } = setting
  const { namespace } = setting.scope
  const audit = async (): Promise<{ report: Report; items: PolicyReport[] }> => {
    const reports = new PolicyReports(api, Date.now())
    const report = await surveying(setting, (options) =>
      auditCluster(cluster, { ...options, policy, onAudited: (audited) => reports.add(audited) }),
    )
    for (const line of [...report.notes, summaryLine(report)]) tell(line)
    return { report, items: reports.all(namespace) }
  }
  if (flags.publish) {
    write(STDOUT, `${await publish(cluster, api, namespace, async () => (await audit()).items)}\n`)
    return 0
  }
  const { report, items } = await audit()
  write(STDOUT, toJson({ apiVersion: 'v1', kind: 'List', items }))
  return exitCode(report)
}

export async function run(args: string[]): Promise<number> {
  const { values: flags } = parseFlags(args, FLAGS, USAGE)
  const format = oneOf('format', flags.format, [...FORMATS.keys(), 'policyreport'])
  if (flags['all-namespaces'] && flags.namespace !== undefined) throw new BuildgateError('give -n or -A, not both')
  if (flags['installed-policy'] && flags.policy !== undefined)
    throw new BuildgateError('give --policy or --installed-policy, not both; --against-installed compares the two')
  if (flags['against-installed'] && (flags.against !== undefined || flags['installed-policy']))
    throw new BuildgateError('--against-installed takes no --against and no --installed-policy')
  const compares = flags.against !== undefined || flags['against-installed']
  if (flags.publish && (compares || !['text', 'policyreport'].includes(format)))
    throw new BuildgateError('--publish writes PolicyReports, so it takes no --against and no other --format')
  const makesReports = flags.publish || format === 'policyreport'
  if (flags['report-api'] !== undefined && !makesReports)
    throw new BuildgateError('--report-api needs --format policyreport or --publish')
  if (compares) return compare(flags)
  return makesReports ? policyReports(flags) : list(flags)
}
