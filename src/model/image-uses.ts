// Every image that a build pulls, with the field that names it.

import { posix } from 'node:path'
import { quote } from '../common/text.js'
import type { BuildDescription } from './description.js'
import { dockerfilePathOf, type FinalDockerfile } from './dockerfile/final.js'
import { locationAt, locationOf } from './dockerfile/locations.js'
import type { FromReference } from './dockerfile/stage.js'
import { spanOf, swallowingLine } from './dockerfile/steps.js'
import { type Span, textIfKnown, type Value } from './dockerfile/words.js'
import { parseReference } from './image-reference.js'
import type { ProblemLocation } from './problem.js'
import type { Sources } from './sources.js'

export interface ImageUse extends ProblemLocation {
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

function usesInFields({ baseImage, source, isDefinition }: BuildDescription): ImageUse[] {
  return [baseImage, ...source.images.map(({ image }) => image)].flatMap((field) => {
    // A definition's image streams are resolved when a build is started, and that build is judged in its turn.
    if (!field?.value || (field.isPullSpec ? field.value === 'scratch' : isDefinition)) return []
    const { path, value, isPullSpec } = field
    return { path, written: value, reference: isPullSpec ? value : undefined, isRewritable: true }
  })
}

function usesOf(
  dockerfile: FinalDockerfile,
  { step, part, value, otherValues, replacedBy, target }: FromReference,
): ImageUse[] {
  if (replacedBy) return []
  const isImage = ({ text, isKnown }: Value): boolean =>
    !isKnown || !(text === 'scratch' || (step.keyword !== 'FROM' && /^\d*$/.test(text)))
  const values = otherValues.filter(({ text, isKnown }) => !isKnown || parseReference(text))
  if (!target) values.unshift(value)
  return values.filter(isImage).map((found) => {
    const [span, place] = [spanOf(step, part), locationOf(dockerfile, step, part)]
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

const unresolved = (place: ProblemLocation, written: string, problem: string, remedy: string): ImageUse => ({
  ...place,
  written,
  reference: undefined,
  cause: { problem, remedy },
  isRewritable: false,
})

const INSTRUCTION_IN_HOOK = /\n[ \t]*(FROM[ \t]+[^\s/]{0,255}[/:]|(COPY|RUN)[ \t]+--)/i

/** What keeps the Dockerfile from telling all of the images. */
function doubtsOf(build: BuildDescription, dockerfile: FinalDockerfile): ImageUse[] {
  const home = posix.dirname(dockerfilePathOf(build))
  // Inputs are copied in after the builder has read and edited the Dockerfile.
  const doubts = build.source.inputs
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
    doubts.push(unresolved(locationAt(dockerfile, 0), 'Dockerfile', problem, 'Simplify it.'))
  }
  const joined = swallowingLine(dockerfile.edited)
  if (joined) {
    const problem = `Line ${joined.number} starts an instruction that ends in a backslash once the builder has written it back, so it swallows the next one, and the images are not all known.`
    const place = locationAt(dockerfile, joined.locate({ start: 0, end: 1 }).start)
    doubts.push(unresolved(place, 'backslash', problem, 'Remove that backslash, or the white space after it.'))
  }
  if (build.postCommit && INSTRUCTION_IN_HOOK.test(build.postCommit.value)) {
    const problem =
      'A line of the hook reads as a Dockerfile instruction with an image, and the builder pastes the hook in unquoted.'
    doubts.push(unresolved({ path: build.postCommit.path }, 'postCommit', problem, 'Write the hook on one line.'))
  }
  return doubts
}

function allUses(build: BuildDescription, { dockerfile, isUnreadable }: Sources): ImageUse[] {
  const uses = usesInFields(build)
  if (isUnreadable && build.dockerfile) {
    const { path, value: file } = build.dockerfile.file
    const problem = `The checkout gives no ${quote(file)} that can be read inside it, so its images were not checked.`
    uses.push(
      unresolved({ path }, file, problem, `Correct contextDir, ${build.fieldNames.dockerfilePath} or --source-root.`),
    )
  }
  if (!dockerfile) return uses
  const { run, olderRun } = dockerfile
  // A trigger, or a line that both kinds of builder read, names its image more than once.
  const distinct = new Map<string, ImageUse>()
  for (const reference of [...run.fromReferences, ...(olderRun?.fromReferences ?? [])]) {
    for (const use of usesOf(dockerfile, reference))
      distinct.set(`${use.textOffset} ${use.reference ?? use.knownPrefix}`, use)
  }
  return [...uses, ...distinct.values(), ...doubtsOf(build, dockerfile)]
}

export function imageUses(build: BuildDescription, sources: Sources): ImageUse[] {
  const uses = allUses(build, sources)
  return build.builder.takesConversions ? uses : uses.map((use) => ({ ...use, isRewritable: false }))
}
