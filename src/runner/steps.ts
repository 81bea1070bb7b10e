// From a step in the tool's output, or in an image's history, back to the line that was staged for it.

import type { BuildLog, LoggedStep } from '../model/logs/reader.js'
import type { ProblemLocation } from '../model/problem.js'
import type { HistoryEntry } from './search/image.js'
import type { StagedLine } from './stage/staged.js'

function stagesOf(lines: StagedLine[]): StagedLine[][] {
  const stages: StagedLine[][] = []
  for (const line of lines) {
    if (line.text.startsWith('FROM ')) stages.push([])
    stages.at(-1)?.push(line)
  }
  return stages
}

const squeezed = (text: string): string => text.replace(/\s+/g, '')

const keywordOf = (text: string): string => text.split(/\s/, 1).join().toUpperCase()

/**
 * The log may show a step masked, or with its variables filled in, and then its number decides. A base image's ONBUILD
 * steps come right after FROM, raise the numbers of the rest, and are put down to that FROM.
 */
function lineOfStep(lines: StagedLine[], { stage = 1, number = 1, text }: LoggedStep): StagedLine | undefined {
  const begun = stagesOf(lines)[stage - 1]?.slice(0, number) ?? []
  const counted = begun[number - 1]
  const same = begun.findLast((line) => squeezed(line.text) === squeezed(text))
  return same ?? (counted && keywordOf(counted.text) === keywordOf(text) ? counted : begun[0])
}

/** Where the user wrote the step that failed. In a Source-to-Image script, the shell may have named the line. */
export function locationOfFailure(lines: StagedLine[], log: BuildLog): ProblemLocation | undefined {
  const { location, script } = (log.step && lineOfStep(lines, log.step)) ?? {}
  if (!script || !location?.inFile) return location
  const naming = new RegExp(`/${script}: (?:line )?(\\d+):`)
  const number = Number(log.lines.flatMap((line) => naming.exec(line)?.[1] ?? []).at(-1) ?? 1)
  const before = location.inFile.text.split('\n').slice(0, number - 1)
  const textOffset = before.reduce((sum, line) => sum + line.length + 1, 0)
  return textOffset < location.inFile.text.length ? { ...location, textOffset } : location
}

/** The stages that the finished image is made of, the first one first. */
function ancestry(lines: StagedLine[]): StagedLine[] {
  let [chain, wanted]: [StagedLine[], string | undefined] = [[], undefined]
  for (const [from, ...steps] of stagesOf(lines).reverse()) {
    const [, base = '', alias] = /^FROM (?:--\S+ )*(\S+)(?:\s+as\s+(\S+))?/i.exec(from?.text ?? '') ?? []
    if (wanted !== undefined && alias !== wanted) continue
    chain = [...steps, ...chain]
    wanted = base
  }
  return chain
}

/** A RUN is recorded as its shell command, and other steps after "#(nop)". */
const recordedKeyword = (createdBy: string): string =>
  /^\/bin\/sh -c #\(nop\) +(\w+)/.exec(createdBy)?.[1]?.toUpperCase() ?? 'RUN'

/** Each step adds one entry to the history, so the two are matched from the end. The rest are the base image's. */
export function linesOfHistory(lines: StagedLine[], history: HistoryEntry[]): (StagedLine | undefined)[] {
  const steps = ancestry(lines)
  return history
    .toReversed()
    .map(({ createdBy }) =>
      keywordOf(steps.at(-1)?.text ?? '') === recordedKeyword(createdBy) ? steps.pop() : undefined,
    )
    .reverse()
}
