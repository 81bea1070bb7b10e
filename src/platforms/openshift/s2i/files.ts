// Puts the Dockerfile that S2I writes through the model of a stage's files, which then follows the source's own scripts.

import type { BuildDescription, Field, Variable } from '../../../model/description.js'
import type { EditedLine } from '../../../model/dockerfile/edits.js'
import { type FinalDockerfile, finalDockerfile } from '../../../model/dockerfile/final.js'
import { ANY_IMAGE, type BaseImage, imageNamed, S2I_BUILDER } from '../../../model/files/base-images.js'
import { BuildFiles, type Leak } from '../../../model/files/build-files.js'
import { nameOf, patternMatcher } from '../../../model/files/paths.js'
import type { TraceInput } from '../../../model/files/tracing.js'
import type { FileUse } from '../../../model/files/uses.js'
import { MOST_INPUTS } from '../../../model/limits.js'
import { isBelow } from '../../../model/unix-path.js'
import { madeImageOf } from '../chain.js'
import type { S2iBuild, S2iKnowledge } from './analysis.js'
import { type S2iLine, SCRIPTS, SOURCE_STRATEGY } from './dockerfile.js'
import { trimSpace } from './environment.js'
import { isStockLanguageStream } from './known-builders.js'
import { stagedFiles } from './staged-files.js'
import { STAGED_SCRIPTS } from './staging.js'

/** Room for the longest post-commit hook that is read. */
const LONGEST_DOCKERFILE = 80_000

class S2iFiles extends BuildFiles {
  declare readonly uses: FileUse[]
  declare readonly usesAtStart: FileUse[]
  readonly #sourceFolder: string

  constructor(input: TraceInput, sourceFolder: string) {
    super(input)
    this.#sourceFolder = sourceFolder
    // What goes wrong in S2I's own commands has rules of its own, which can name the field to change.
    const isUsers = ({ step, script }: FileUse): boolean => step.origin !== 'builder' || script !== undefined
    this.uses = this.uses.filter(isUsers)
    this.usesAtStart = this.usesAtStart.filter(isUsers)
  }

  /** S2I deletes what it injected. A builder's own assemble moves the source, so a file in it may be removed anywhere. */
  override get leaks(): Leak[] {
    const removed = this.uses.filter(({ by }) => by === 'rm').map(({ path }) => patternMatcher(nameOf(path)))
    const mayBeRemoved = (path: string): boolean =>
      isBelow(path, this.#sourceFolder) && path.split('/').some((name) => removed.some((matches) => matches(name)))
    return super.leaks.filter(({ file }) => file.lastHop?.step.keyword !== 'COPY' && !mayBeRemoved(file.path))
  }
}

/** In the order of the ENV, in which the last one wins. */
function variablesOf({ source }: S2iBuild, { env }: BuildDescription): Variable[] {
  const path = SOURCE_STRATEGY
  const inFile = source?.environment.entries ?? []
  return [
    ...inFile.map(({ name, value }) => ({ name, value, path, valuePath: path, hasValueFrom: false })),
    ...env.map((variable) => ({ ...variable, value: trimSpace(variable.value) })),
  ]
}

/** What the model is shown of a line. */
function toFollow(line: S2iLine, s2i: S2iBuild): EditedLine[] {
  // The model takes the variables from the description, and has no use for labels.
  if (line.env) return [{ ...line, text: 'ENV A=""' }]
  if (line.text.startsWith('LABEL ')) return []
  const file = line.script && s2i.ownScript(line.script)?.file
  if (!line.script || !file) return [line]
  const path = s2i.dockerfile.scriptPaths[line.script]
  // The shell itself runs a script that has no "#!" line.
  const start = file.text.startsWith('#!') ? line : { ...line, text: line.text.replace(' ', ' sh ') }
  // The model forgets every file after a program that it does not know, but assemble leaves the run script alone.
  return line.script === 'run' ? [{ text: `COPY ${STAGED_SCRIPTS}/run ${path}`, origin: 'builder' }, start] : [start]
}

function dockerfileOf(s2i: S2iBuild, { build, isUnknown }: S2iKnowledge): FinalDockerfile | undefined {
  const edited = s2i.dockerfile.lines.flatMap((line) => toFollow(line, s2i))
  if (edited.reduce((sum, { text }) => sum + text.length, 0) > LONGEST_DOCKERFILE) return undefined
  const field = (value: string): Field => ({ value, path: SOURCE_STRATEGY })
  const dockerfile = { file: field('Dockerfile'), inline: field(''), edit: () => edited }
  return finalDockerfile({ ...build, env: variablesOf(s2i, build), dockerfile }, { isUnknown })
}

function builderOf({ source, builder: { link, stream, pullSpec = '' } }: S2iBuild): BaseImage {
  // An environment file that cannot be seen may set HOME.
  if (!source) return ANY_IMAGE
  return madeImageOf(link) ?? (stream && !link && isStockLanguageStream(stream) ? S2I_BUILDER : imageNamed(pullSpec))
}

/** Undefined where the build has no commands of the user's, or it is not known what they start with. */
export function filesOf(s2i: S2iBuild, known: S2iKnowledge): BuildFiles | undefined {
  const { build, context, keysOf, isUnknown } = known
  if (!build.postCommit && !s2i.ownScript('assemble') && !s2i.ownScript('run')) return undefined
  const { inputs } = build.source
  const fields = [SCRIPTS, ...inputs.map(({ path }) => [...path, 'destinationDir'])]
  const swallowsVariables = /\s/.test(s2i.source?.environment.entries[0]?.name ?? '')
  if (inputs.length > MOST_INPUTS || fields.some(isUnknown) || swallowsVariables) return undefined
  const dockerfile = dockerfileOf(s2i, known)
  if (!dockerfile || dockerfile.limit) return undefined
  const staged = s2i.dockerfile.inputs.map(({ input, staged }) => ({ ...input, folder: staged }))
  const input: TraceInput = {
    build: { ...build, source: { ...build.source, inputs: staged } },
    dockerfile,
    context,
    keysOf,
    contextFiles: stagedFiles(s2i, known),
    baseImageOf: () => builderOf(s2i),
  }
  return new S2iFiles(input, s2i.dockerfile.sourceFolder)
}
