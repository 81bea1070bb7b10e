import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { STDERR, STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { quote } from '../common/text.js'
import type { Analysis } from '../engine/analyse.js'
import { isError } from '../engine/findings.js'
import type { BuildPlan } from '../engine/plan.js'
import { planBuild } from '../engine/plan.js'
import { published, tally } from '../engine/results.js'
import { hasControlCharacter } from '../model/volumes.js'
import { toJson } from '../reports/json.js'
import { contextFolder } from '../reports/local-build.js'
import { mountsConfText, type PlanView, plansText, planView } from '../reports/plan.js'
import { skippedLines } from '../reports/summary.js'
import { text } from '../reports/text.js'
import { checkPaths } from '../repository/check.js'
import type { Judged } from '../repository/judge.js'
import { isWithin, realPath } from '../repository/root.js'
import { localSourceOf } from '../runner/source.js'
import { oneOf, parseFlags, tell } from './flags.js'
import { INPUT_FLAGS, INPUT_USAGE, inputOptions } from './inputs.js'
import { lookOf, POLICY_USAGE } from './reporting.js'
import { SOURCE_FLAGS, SOURCE_USAGE, sourceOptions } from './source-flags.js'

const USAGE = `Usage: buildgate plan PATH... [flags]

Shows where each volume of each build lands, and the command that runs the same build here.
A build with errors has no plan.

${POLICY_USAGE}
  --format FORMAT        text or json
  --volumes-dir DIR      holds a folder named after each volume; by default one in ~/.local/share/buildgate
  --tool TOOL            buildah or podman
  --mounts-conf          print a mounts.conf instead: for --volumes-dir if given, or else for the pod
${INPUT_USAGE}
${SOURCE_USAGE}`

const FLAGS = {
  ...INPUT_FLAGS,
  ...SOURCE_FLAGS,
  policy: { type: 'string' },
  format: { type: 'string', default: 'text' },
  'volumes-dir': { type: 'string' },
  tool: { type: 'string', default: 'buildah' },
  'mounts-conf': { type: 'boolean' },
} as const

/** ./volumes serves only where the user has made it, and where no COPY could reach it. */
function defaultVolumesDir(plan: BuildPlan, isInContext: (folder: string) => boolean): string {
  if (existsSync('volumes') && !isInContext('volumes')) return resolve('volumes')
  const homes = [process.env.XDG_DATA_HOME || join(homedir(), '.local/share'), '/var/tmp']
  const folders = homes.map((home) => resolve(home, 'buildgate/volumes', basename(plan.tag)))
  const folder = folders.find((each) => !isInContext(each) && isMountSource(each))
  if (folder) return folder
  throw new BuildgateError('every usual folder for volumes lies in the build context: set --volumes-dir')
}

const isMountSource = (folder: string): boolean => !folder.includes(':') && !hasControlCharacter(folder)

interface Choices {
  tool: string
  volumesDir: string | undefined
  sourceRoot: string | undefined
}

function planOf(judged: Judged, analysis: Analysis, { tool, volumesDir: given, sourceRoot }: Choices): PlanView {
  const plan = planBuild(analysis)
  const { kind = 'git', tree } = localSourceOf(judged, plan, sourceRoot) ?? {}
  const source = { kind, top: tree?.location && resolve(tree.location.root), commit: tree?.location?.commit }
  const context = realPath(contextFolder(plan, source.top))
  const isInContext = (folder: string): boolean => kind !== 'none' && isWithin(context, realPath(folder))
  const volumesDir = given ?? (plan.volumes.length > 0 ? defaultVolumesDir(plan, isInContext) : '')
  const view = planView(judged.file, plan, { tool, volumesDir, source, isLocal: given !== undefined })
  if (view.command && view.volumes.some(({ localFolder }) => isInContext(localFolder))) {
    const warning = `--volumes-dir lies in the build context of ${quote(view.name)}, so a COPY can put its secrets into the image: move it outside ${context}`
    view.notes.push(warning)
    tell(`warning: ${warning}`)
  }
  if (judged.context.unknown?.length)
    view.notes.push('some values are not known yet; a volume whose source is among them is left out')
  return view
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  const format = oneOf('format', flags.format, ['text', 'json'])
  const tool = oneOf('tool', flags.tool, ['buildah', 'podman'])
  const volumesDir = flags['volumes-dir'] === undefined ? undefined : resolve(flags['volumes-dir'])
  if (positionals.length === 0) throw new BuildgateError('plan needs a file, a folder or "-"')
  if (volumesDir !== undefined && !isMountSource(volumesDir)) {
    throw new BuildgateError(
      `buildah cannot mount from ${volumesDir}, which holds ":" or a control character: set another --volumes-dir`,
    )
  }
  const options = { ...(await inputOptions(flags)), ...sourceOptions(flags) }
  const views: PlanView[] = []
  let refused = 0
  const onJudged = (judged: Judged): void => {
    const { allowed, analysis } = judged.verdict
    if (analysis && !analysis.openshift) {
      refused++
      tell(`${judged.kind} ${quote(judged.name)} is a Shipwright build, and plan knows only OpenShift's own builder`)
    } else if (analysis && allowed)
      views.push(planOf(judged, analysis, { tool, volumesDir, sourceRoot: options.sourceRoot }))
  }
  const whole = published((await checkPaths(positionals, { ...options, onJudged })).report())
  const findings = whole.findings.filter(isError)
  const report = { ...whole, findings, summary: { ...whole.summary, ...tally(findings) } }

  if (format === 'json') write(STDOUT, toJson({ builds: views, findings }))
  else write(STDOUT, flags['mounts-conf'] ? views.map(mountsConfText).join('\n') : plansText(views, lookOf()))
  if (findings.length > 0 && format === 'text') write(STDERR, text(report, lookOf(STDERR)))
  else skippedLines(report.skipped).forEach(tell)
  report.notes.forEach(tell)
  if (report.findings.length > 0) return 1
  return refused > 0 && views.length === 0 ? 2 : 0
}
