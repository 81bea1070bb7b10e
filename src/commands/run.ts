import { STDERR, STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { printable, quote } from '../common/text.js'
import { type BuildPlan, planBuild } from '../engine/plan.js'
import type { Report } from '../engine/results.js'
import { parseReference } from '../model/image-reference.js'
import { skippedLines } from '../reports/summary.js'
import { text } from '../reports/text.js'
import type { Judged } from '../repository/judge.js'
import { buildLocally, type LocalBuild } from '../runner/build.js'
import { BuildFailure } from '../runner/failure.js'
import type { Suppliers } from '../runner/needs/data.js'
import { gatherNeeds, type Needs } from '../runner/needs/gather.js'
import { buildSecretsOf } from '../runner/secrets/build-secrets.js'
import { localSourceOf } from '../runner/source.js'
import { findProgram, TOOLS } from '../runner/tool.js'
import { runCheck } from './check-and-repair.js'
import { CLUSTER_FLAGS, CLUSTER_USAGE, connect, namespaceOf } from './cluster-flags.js'
import { type FlagValues, oneOf, parseFlags, tell } from './flags.js'
import { INPUT_FLAGS, INPUT_USAGE, inputOptions } from './inputs.js'
import { lookOf, POLICY_USAGE, progress } from './reporting.js'
import { chosenBuild, concerning, requireRunnable } from './run-choice.js'
import { failureText, searchText } from './run-report.js'
import { pairsOf, SOURCE_FLAGS, SOURCE_USAGE, sourceOptions } from './source-flags.js'

const USAGE = `Usage: buildgate run [PATH] [flags] [-- TOOL-FLAGS...]

Builds a BuildConfig or Build on this machine, as OpenShift's builder would, and searches the image for the
secrets that the build was lent. It reads PATH as check does, and pushes nothing.

  --name BUILD           which build, where PATH holds several
  --tool TOOL            buildah or podman; by default the first that is installed
  --tag IMAGE            the image's name; by default localhost/BUILD
  --force                build even if check finds errors
  --secret NAME=DIR      the Secret's keys are the files in DIR; repeatable
  --config-map NAME=DIR  the same for a ConfigMap
  --image TAG=IMAGE      the image that an ImageStreamTag stands for; repeatable
  --from-cluster         take what is still missing from the cluster
${POLICY_USAGE}
${INPUT_USAGE}
${SOURCE_USAGE}
${CLUSTER_USAGE}

Exits 0 if the image is built and holds no lent secret; 1 if check finds an error, the build fails or a
secret is found; and 2 if it could not start.`

const FLAGS = {
  ...CLUSTER_FLAGS,
  ...INPUT_FLAGS,
  ...SOURCE_FLAGS,
  policy: { type: 'string' },
  name: { type: 'string' },
  tool: { type: 'string' },
  tag: { type: 'string' },
  force: { type: 'boolean' },
  secret: { type: 'string', multiple: true },
  'config-map': { type: 'string', multiple: true },
  image: { type: 'string', multiple: true },
  'from-cluster': { type: 'boolean' },
} as const

type Flags = FlagValues<typeof FLAGS>
type Given = Pick<Suppliers, 'folders' | 'images'>

const givenBy = (flags: Flags): Given => ({
  folders: {
    Secret: pairsOf('secret', 'NAME=DIR', flags.secret),
    ConfigMap: pairsOf('config-map', 'NAME=DIR', flags['config-map']),
  },
  images: pairsOf('image', 'TAG=IMAGE', flags.image),
})

/** With a transport in front, the tool would send the image somewhere. */
function tagOf({ tag }: Flags): string | undefined {
  if (tag === undefined || (parseReference(tag) && !/^(?:docker|oci|dir|atomic)(?:-\w+)?:/.test(tag))) return tag
  throw new BuildgateError('--tag takes the name of an image, such as localhost/shop:test')
}

async function needsOf(plan: BuildPlan, { around, file, context }: Judged, given: Given, flags: Flags): Promise<Needs> {
  const suppliers = { ...given, around, file, namespace: plan.analysis.namespace }
  if (!flags['from-cluster']) return gatherNeeds(plan, suppliers, context.unknown)
  const cluster = await connect(flags)
  try {
    const namespace = namespaceOf(suppliers, cluster)
    const { clusterSupplier } = await import('../cluster/supplier.js')
    return await gatherNeeds(
      plan,
      { ...suppliers, namespace, cluster: clusterSupplier(cluster, namespace) },
      context.unknown,
    )
  } finally {
    cluster.close()
  }
}

/** Gives whether it holds errors. */
function printFindings(report: Report): boolean {
  if (report.findings.length > 0) write(STDOUT, text(report, lookOf()))
  else skippedLines(report.skipped).forEach(tell)
  report.notes.forEach(tell)
  return report.summary.errors > 0
}

async function buildAndReport(local: Omit<LocalBuild, 'note'>, judged: Judged): Promise<number> {
  const view = { ...local, judged, look: lookOf() }
  const { update, clear } = progress('MiB of the image')
  try {
    const note = (line: string): void => tell(local.secrets.mask(line))
    const built = await buildLocally({
      ...local,
      note,
      onProgress: (bytes) => update(Math.floor(bytes / 2 ** 20)),
    }).finally(clear)
    write(STDOUT, searchText(built, view))
    return built.search?.finds.length ? 1 : 0
  } catch (error) {
    if (!(error instanceof BuildFailure)) throw error
    write(STDOUT, await failureText(error, view))
    return 1
  }
}

export async function run(args: string[]): Promise<number> {
  const end = args.includes('--') ? args.indexOf('--') : args.length
  const { values: flags, positionals } = parseFlags(args.slice(0, end), FLAGS, USAGE, true)
  const tool = flags.tool === undefined ? undefined : oneOf('tool', flags.tool, TOOLS)
  const [tag, given] = [tagOf(flags), givenBy(flags)]

  const builds: Judged[] = []
  const onJudged = (judged: Judged): void => void (judged.kind !== 'Pod' && builds.push(judged))
  const options = {
    ...(await inputOptions(flags)),
    ...sourceOptions(flags),
    excerpts: true,
    keepsObjects: true,
    onJudged,
  }
  const { report: whole } = await runCheck(positionals.length > 0 ? positionals : ['.'], options)
  const judged = chosenBuild(builds, flags.name)
  const analysis = judged?.verdict.analysis
  if (!judged || !analysis) {
    if (printFindings(whole)) return 1
    throw new BuildgateError('found no BuildConfig or Build to run')
  }
  requireRunnable(judged, analysis)
  const report = concerning(judged, builds, whole)
  if (printFindings(report) && !flags.force) {
    tell('nothing was built, since check found errors; --force builds all the same')
    return 1
  }

  const program = findProgram(tool)
  const planned = planBuild(analysis)
  const plan = { ...planned, tag: tag ?? planned.tag }
  const source = localSourceOf(judged, plan, options.sourceRoot)
  const needs = await needsOf(plan, judged, given, flags)
  needs.notes.forEach(tell)
  if (!source || needs.missing.length > 0) {
    const ofSource = source
      ? []
      : [`The git source: ${report.unread[0]?.reason ?? '--source-root DIR names its checkout'}.`]
    tell('nothing was built, since the build needs more:')
    for (const line of new Set([...ofSource, ...needs.missing])) write(STDERR, `  ${printable(line)}\n`)
    return 2
  }
  const files = source.kind === 'upload' ? `, from all the files in ${source.tree.location?.root}` : ''
  tell(`building ${judged.kind} ${quote(judged.name)} with ${program.name}${files}`)
  const secrets = buildSecretsOf(plan, needs.lent)
  return buildAndReport({ plan, source, needs, secrets, program, toolFlags: args.slice(end + 1) }, judged)
}
