// Every image that a build pulls, with the field that names it.

import { posix } from 'node:path'
import { quote } from '../common/text.js'
import { type DecodedBuild, SOURCE } from './build.js'
import { dockerfilePathOf, type FinalDockerfile, POST_COMMIT } from './dockerfile/final.js'
import { type Place, placeAt, placeOf } from './dockerfile/places.js'
import type { Naming } from './dockerfile/stages.js'
import { hookCommand, spanOf, swallowingLine } from './dockerfile/steps.js'
import { type Span, textIfKnown, type Value } from './dockerfile/words.js'
import { parseReference } from './image-reference.js'
import type { Sources } from './sources.js'

export interface ImageUse extends Place {
  written: string
  /** Absent where the manifest does not say which image it is. */
  reference: string | undefined
  /** As much of an unresolved reference's start as is known. */
  knownPrefix?: string
  /** Where no one word is at fault: why the images cannot be known, and what to do, in whole sentences. */
  cause?: { problem: string; remedy: string }
  /** Its place in the Dockerfile, if it is named there in one piece. */
  span?: Span
  /** Whether a patch of the Build can put another image in its place. */
  isRewritable: boolean
}

function usesInFields({ kind, source, strategy }: DecodedBuild): ImageUse[] {
  const references = (source.images ?? []).map(({ from }, index) => ({ from, at: [...SOURCE, 'images', index] }))
  if (strategy) references.unshift({ from: strategy.from, at: [...strategy.path] })
  const uses: ImageUse[] = []
  for (const { from, at } of references) {
    const isImage = from?.kind === 'DockerImage'
    // OpenShift resolves a BuildConfig's image streams when it makes the Build, which is judged in its turn.
    if (!from?.name || (isImage ? from.name === 'scratch' : kind === 'BuildConfig')) continue
    const path = [...at, 'from', 'name']
    uses.push({ path, written: from.name, reference: isImage ? from.name : undefined, isRewritable: true })
  }
  return uses
}

function usesOf(
  dockerfile: FinalDockerfile,
  { step, part, value, otherValues, replacedBy, target }: Naming,
): ImageUse[] {
  if (replacedBy) return []
  const isImage = ({ text, isKnown }: Value): boolean =>
    !isKnown || !(text === 'scratch' || (step.keyword !== 'FROM' && /^\d*$/.test(text)))
  const values = otherValues.filter(({ text, isKnown }) => !isKnown || parseReference(text))
  if (!target) values.unshift(value)
  return values.filter(isImage).map((found) => {
    const [span, place] = [spanOf(step, part), placeOf(dockerfile, step, part)]
    return {
      ...place,
      written: part.text,
      reference: textIfKnown(found),
      knownPrefix: found.isKnown ? undefined : found.text,
      span,
      isRewritable: span !== undefined && !dockerfile.file && found === value,
    }
  })
}

const unresolved = (place: Place, written: string, problem: string, remedy: string): ImageUse => ({
  ...place,
  written,
  reference: undefined,
  cause: { problem, remedy },
  isRewritable: false,
})

const INSTRUCTION_IN_HOOK = /\n[ \t]*(FROM[ \t]+[^\s/]{0,255}[/:]|(COPY|RUN)[ \t]+--)/i

/** What keeps the Dockerfile from telling all of the images. */
function doubtsOf(build: DecodedBuild, dockerfile: FinalDockerfile): ImageUse[] {
  const home = posix.dirname(dockerfilePathOf(build))
  // Inputs are copied in after the builder has read and edited the Dockerfile.
  const doubts = build.inputs
    .filter(({ folder }) => folder === home)
    .map(({ path, type, name }) =>
      unresolved(
        { path: [...path, 'destinationDir'] },
        `${type} ${name}`,
        `This ${type} is copied over the Dockerfile's folder, where one of its keys could replace the Dockerfile and its images.`,
        'Give it a destinationDir of its own, or mount it as a build volume.',
      ),
    )
  const { limit } = dockerfile
  if (limit) {
    const problem = `The Dockerfile is beyond the limit of ${limit}, so its images are not all known.`
    doubts.push(unresolved(placeAt(dockerfile, 0), 'Dockerfile', problem, 'Simplify it.'))
  }
  const joined = swallowingLine(dockerfile.lines)
  if (joined) {
    const problem = `Line ${joined.number} starts an instruction that ends in a backslash once the builder has written it back, so it swallows the next one, and the images are not all known.`
    const place = placeAt(dockerfile, joined.locate({ start: 0, end: 1 }).start)
    doubts.push(unresolved(place, 'backslash', problem, 'Remove that backslash, or the white space after it.'))
  }
  if (INSTRUCTION_IN_HOOK.test(hookCommand(build.spec.postCommit))) {
    const problem =
      'A line of the hook reads as a Dockerfile instruction with an image, and the builder pastes the hook in unquoted.'
    doubts.push(unresolved({ path: POST_COMMIT }, 'postCommit', problem, 'Write the hook on one line.'))
  }
  return doubts
}

export function imageUses(build: DecodedBuild, { dockerfile, isUnreadable }: Sources): ImageUse[] {
  const uses = usesInFields(build)
  if (isUnreadable) {
    const [path, file] = [[...(build.strategy?.path ?? []), 'dockerfilePath'], dockerfilePathOf(build)]
    const problem = `The checkout gives no ${quote(file)} that can be read inside it, so its images were not checked.`
    uses.push(unresolved({ path }, file, problem, 'Correct contextDir, dockerfilePath or --source-root.'))
  }
  if (!dockerfile) return uses
  const { run, olderRun } = dockerfile
  // A trigger, or a line that both kinds of builder read, names its image more than once.
  const distinct = new Map<string, ImageUse>()
  for (const naming of [...run.namings, ...(olderRun?.namings ?? [])]) {
    for (const use of usesOf(dockerfile, naming))
      distinct.set(`${use.textOffset} ${use.reference ?? use.knownPrefix}`, use)
  }
  return [...uses, ...distinct.values(), ...doubtsOf(build, dockerfile)]
}
