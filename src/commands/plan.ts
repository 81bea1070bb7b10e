import { resolve } from 'node:path'
import { STDERR, STDOUT, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { isError } from '../engine/findings.js'
import { planBuild } from '../engine/plan.js'
import { published, tally } from '../engine/results.js'
import { hasControlCharacter } from '../model/volumes.js'
import { toJson } from '../reports/json.js'
import { mountsConfText, type PlanOptions, type PlanView, plansText, planView } from '../reports/plan.js'
import { skippedLines } from '../reports/summary.js'
import { text } from '../reports/text.js'
import { checkPaths } from '../repository/check.js'
import type { Judged } from '../repository/judge.js'
import { oneOf, parseFlags, tell } from './flags.js'
import { INPUT_FLAGS, INPUT_USAGE, inputOptions } from './inputs.js'
import { lookOf, POLICY_USAGE } from './reporting.js'

const USAGE = `Usage: buildgate plan PATH... [flags]

Shows where each volume of each build lands, and the command that gives a local build the same mounts.
A build with errors has no plan.

${POLICY_USAGE}
  --format FORMAT        text or json
  --volumes-dir DIR      holds a folder named after each volume; by default ./volumes
  --tool TOOL            buildah or podman
  --mounts-conf          print a mounts.conf instead: for --volumes-dir if given, or else for the pod
${INPUT_USAGE}`

const FLAGS = {
  ...INPUT_FLAGS,
  policy: { type: 'string' },
  format: { type: 'string', default: 'text' },
  'volumes-dir': { type: 'string' },
  tool: { type: 'string', default: 'buildah' },
  'mounts-conf': { type: 'boolean' },
} as const

function planOf({ file, context, verdict: { allowed, analysis } }: Judged, options: PlanOptions): PlanView[] {
  if (!analysis || !allowed) return []
  const view = planView(file, planBuild(analysis), options)
  if (context.unknown?.length)
    view.notes.push('some values are not known yet; a volume whose source is among them is left out')
  return [view]
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  const format = oneOf('format', flags.format, ['text', 'json'])
  const volumesDir = resolve(flags['volumes-dir'] ?? 'volumes')
  const planOptions = {
    tool: oneOf('tool', flags.tool, ['buildah', 'podman']),
    volumesDir,
    isLocal: flags['volumes-dir'] !== undefined,
  }
  if (positionals.length === 0) throw new BuildgateError('plan needs a file, a folder or "-"')
  if (volumesDir.includes(':') || hasControlCharacter(volumesDir)) {
    throw new BuildgateError(
      `buildah cannot mount from ${volumesDir}, which holds ":" or a control character: set another --volumes-dir`,
    )
  }
  const views: PlanView[] = []
  const onJudged = (judged: Judged): void => void views.push(...planOf(judged, planOptions))
  const whole = published((await checkPaths(positionals, { ...(await inputOptions(flags)), onJudged })).report())
  const findings = whole.findings.filter(isError)
  const report = { ...whole, findings, summary: { ...whole.summary, ...tally(findings) } }

  if (format === 'json') write(STDOUT, toJson({ builds: views, findings }))
  else write(STDOUT, flags['mounts-conf'] ? views.map(mountsConfText).join('\n') : plansText(views, lookOf()))
  if (findings.length > 0 && format === 'text') write(STDERR, text(report, lookOf(STDERR)))
  else skippedLines(report.skipped).forEach(tell)
  report.notes.forEach(tell)
  return report.findings.length > 0 ? 1 : 0
}
