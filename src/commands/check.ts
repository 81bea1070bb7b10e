import { fstatSync } from 'node:fs'
import type { CheckOptions } from '../repository/check.js'
import { type FlagValues, parseFlags, tell } from './flags.js'
import { GATE_FLAGS, GATE_USAGE, runGate } from './gate.js'
import { INPUT_FLAGS, INPUT_USAGE, inputOptions } from './inputs.js'
import { SOURCE_FLAGS, SOURCE_USAGE, sourceOptions } from './source-flags.js'

const USAGE = `Usage: buildgate check [PATH... | -] [flags]

Judges the BuildConfigs, Builds, Shipwright builds and labelled pods in files, in folders, or on stdin (-), and
those that kustomize overlays and Helm charts render. With no PATH it reads the working folder.
A PATH that is a Dockerfile stands for the builds that use it.

${GATE_USAGE}
${INPUT_USAGE}
${SOURCE_USAGE}
  --strategies PATH      a file or folder of Shipwright strategies to judge against; repeatable
  --as-found             treat named files as if found in a folder: pass over those that hold no build

Exits 0 with no errors, 1 with errors, and 2 if the run itself failed.`

export const FLAGS = {
  ...INPUT_FLAGS,
  ...GATE_FLAGS,
  ...SOURCE_FLAGS,
  strategies: { type: 'string', multiple: true },
  'as-found': { type: 'boolean' },
} as const

export async function checkOptions(flags: FlagValues<typeof FLAGS>): Promise<CheckOptions> {
  return {
    ...(await inputOptions(flags)),
    ...sourceOptions(flags),
    strategies: flags.strategies,
    asFound: flags['as-found'],
  }
}

export async function run(args: string[]): Promise<number> {
  const { values: flags, positionals } = parseFlags(args, FLAGS, USAGE, true)
  if (positionals.length === 0 && fstatSync(0).isFIFO()) tell('reading the working folder; to read the pipe, add "-"')
  return runGate(flags, positionals.length > 0 ? positionals : ['.'], await checkOptions(flags))
}
