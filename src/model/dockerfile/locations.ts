import type { ProblemLocation } from '../problem.js'
import type { FinalDockerfile } from './final.js'
import { type Part, type Step, spanOf } from './steps.js'
import { pastSpace, type Span } from './words.js'

export const locationAt = ({ path, file }: FinalDockerfile, textOffset: number): ProblemLocation => ({
  path,
  textOffset,
  inFile: file,
})

/** At the part if that can be found, and otherwise at the instruction. */
export function locationOf(dockerfile: FinalDockerfile, step: Step, part?: Part): ProblemLocation {
  const { origin } = step
  if (origin === 'postCommit') return { path: dockerfile.hookPath ?? dockerfile.path }
  if (origin === 'builder') return locationAt(dockerfile, 0)
  const { text } = origin.instruction
  const { start, end } =
    (part && spanOf(step, part)) || origin.locate({ start: pastSpace(text, 0), end: text.trimEnd().length })
  return { ...locationAt(dockerfile, start), textEnd: Math.max(end, start) }
}

/** The Dockerfile with each span, given in any order, replaced by its text. */
export function replaceSpans(dockerfile: string, replacements: (Span & { text: string })[]): string {
  let result = ''
  let offset = 0
  for (const { start, end, text } of replacements.toSorted((a, b) => a.start - b.start)) {
    if (start < offset) continue
    result += dockerfile.slice(offset, start) + text
    offset = end
  }
  return result + dockerfile.slice(offset)
}
