// Where a step of the final Dockerfile was written.
import type { Path } from '../../common/path.js'
import type { SourceFile } from '../context/tree.js'
import { type FinalDockerfile, POST_COMMIT } from './final.js'
import { type Part, type Step, spanOf } from './steps.js'
import { pastSpace, type Span } from './words.js'

export interface Place {
  path: Path
  /** In the field's text, or in the file's. */
  textOffset?: number
  /** The file of the checkout that it lies in, if it does not lie in the manifest. */
  inFile?: SourceFile
}

export const placeAt = ({ path, file }: FinalDockerfile, textOffset: number): Place => ({
  path,
  textOffset,
  inFile: file,
})

/** At the part if that can be found, and otherwise at the instruction. */
export function placeOf(dockerfile: FinalDockerfile, step: Step, part?: Part): Place {
  const { origin } = step
  if (origin === 'postCommit') return { path: POST_COMMIT }
  if (origin === 'builder') return placeAt(dockerfile, 0)
  const start = pastSpace(origin.instruction.text, 0)
  return placeAt(dockerfile, ((part && spanOf(step, part)) || origin.locate({ start, end: start + 1 })).start)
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
