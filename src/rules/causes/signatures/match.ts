// Finds the signature that a log's last lines fit.

import type { BuildLog } from '../../../model/logs/reader.js'
import { BUILDER_SIGNATURES } from './builder.js'
import { COMMAND_SIGNATURES, KILLED_SIGNATURES } from './commands.js'
import { DOWNLOAD_SIGNATURES } from './downloads.js'
import type { Signature } from './signature.js'
import { TRANSFER_SIGNATURES } from './transfers.js'

const OF_STEPS = [...KILLED_SIGNATURES, ...DOWNLOAD_SIGNATURES, ...COMMAND_SIGNATURES]

export const SIGNATURES: Signature[] = [
  ...BUILDER_SIGNATURES,
  ...OF_STEPS.map((signature): Signature => ({ during: ['step'], ...signature })),
  ...TRANSFER_SIGNATURES,
]

/** Enough for the advice that npm, Maven and curl print after an error. */
const LAST_FEW = 14
const WARNING = /\bwarn(?:ing)?\b|\bretrying\b|\bignor(?:ed|ing)\b|\bskipping\b|falling back|\bcontinuing\b/i
/** A step that got as far as this failed on its own code, whatever it printed before. */
const OWN_FAILURE =
  /^(?:--- )?FAIL(?:ED)?\b|^not ok \d|AssertionError|(?<!\S)[1-9]\d* (?:failed|failing)\b|(?:Failures|Errors): [1-9]|There are test failures|COMPILATION ERROR|Compilation failure|error TS\d|^\S+:\d+:\d+: error|^SyntaxError|Failed to compile/

export interface Match {
  signature: Signature
  /** The index of the line that fits. */
  index: number
  /** What the signature's group holds. */
  detail: string | undefined
}

/** The index of the first line that can hold the cause. */
function startOfEvidence({ phase, lines, errorAt }: BuildLog): number {
  // The builder's last error sums up its attempts.
  if (phase === 'pull' || phase === 'push') return errorAt ?? 0
  return lines.findLastIndex((line) => OWN_FAILURE.test(line)) + 1
}

/** A step's own text may hold any words, so it is left out. */
const withoutStep = (line: string): string =>
  /^(?:\[\d+\/\d+\] )?STEP \d/.test(line)
    ? ''
    : line.replace(/at STEP "RUN .*": (?=(?:error )?while running|exit status)/s, 'at STEP "RUN": ')

export function matchOf(log: BuildLog): Match | undefined {
  const start = startOfEvidence(log)
  const lines = log.lines.map(withoutStep)
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line))
  const end = log.errorAt ?? lines.length
  const isGotOver = (at: number): boolean =>
    at !== end && lines.slice(at, at + 1 === end ? end : at + 2).some((line) => WARNING.test(line))
  for (const signature of SIGNATURES) {
    const { during, line: pattern, isOftenHarmless } = signature
    if (during && !during.includes(log.phase ?? 'step')) continue
    // What follows a failed test is that test's own output.
    const first = isOftenHarmless ? Math.max(start, start > 0 ? end : end - LAST_FEW) : start
    const index = lines.findLastIndex(
      (line, at) => at >= first && pattern.test(line) && !(isOftenHarmless && isGotOver(at)),
    )
    if (index < 0 || (signature.with && !has(signature.with)) || (signature.without && has(signature.without))) continue
    const [, ...groups] = pattern.exec(lines[index] ?? '') ?? []
    return { signature, index, detail: groups.find(Boolean) }
  }
  return undefined
}
