import { fstatSync } from 'node:fs'
import { BuildgateError } from '../common/errors.js'
import type { CheckOptions } from '../repository/check.js'
import { type FlagValues, parseFlags, tell } from './flags.js'
import { GATE_FLAGS, GATE_USAGE, runGate } from './gate.js'
import { INPUT_FLAGS, INPUT_USAGE, inputOptions } from './inputs.js'

const USAGE = `Usage: buildgate check [PATH... | -] [flags]

Judges the BuildConfigs, Builds, Shipwright builds and labelled pods in files, in folders, or on stdin (-), and
those that kustomize overlays and Helm charts render. With no PATH it reads the working folder.
A PATH that is a Dockerfile stands for the builds that use it.

${GATE_USAGE}
${INPUT_USAGE}
  --source URL=DIR       this checkout is the source of the builds of that repository; repeatable
  --source-root DIR      this checkout is the source of every other git build
  --strategies PATH      a file or folder of Shipwright strategies to judge against; repeatable
  --target-branch NAME   the branch that the working tree will merge into; by default CI or git says
  --as-found             treat named files as if found in a folder: pass over those that hold no build

Exits 0 with no errors, 1 with errors, and 2 if the run itself failed.`

export const FLAGS = {
  ...INPUT_FLAGS,
  ...GATE_FLAGS,
  source: { type: 'string', multiple: true },
  'source-root': { type: 'string', multiple: true },
  strategies: { type: 'string', multiple: true },
  'target-branch': { type: 'string' },
  'as-found': { type: 'boolean' },
} as const

function sourceOf(text: string): [url: string, folder: string] {
  const equals = text.indexOf('=')
  // The text is not shown, since a URL may hold a password.
  if (equals < 1 || equals === text.length - 1) throw new BuildgateError('a value of --source is not URL=DIR')
  return [text.slice(0, equals), text.slice(equals + 1)]
}

export async function checkOptions(flags: FlagValues<typeof FLAGS>): Promise<CheckOptions> {
  const roots = flags['source-root'] ?? []
  if (new Set(roots).size > 1)
    tell(
      `only the last --source-root, ${roots.at(-1)}, is used; --source URL=DIR gives each repository its own checkout`,
    )
  return {
    ...(await inputOptions(flags)),
    sources: new Map(flags.source?.map(sourceOf)),
    sourceRoot: roots.at(-1),
    strategies: flags.strategies,
    targetBranch: flags['target-branch'],
    asFound: flags['as-found'],
  }
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  if (positionals.length === 0 && fstatSync(0).isFIFO()) tell('reading the working folder; to read the pipe, add "-"')
  return runGate(flags, positionals.length > 0 ? positionals : ['.'], await checkOptions(flags))
}
