// How a problem names the step or the image that it is about.

import { quote } from '../common/text.js'
import type { SourceFile } from '../model/context/tree.js'
import type { FinalDockerfile } from '../model/dockerfile/final.js'
import { locationOf } from '../model/dockerfile/locations.js'
import type { Part, Step } from '../model/dockerfile/steps.js'
import type { BuildFiles } from '../model/files/build-files.js'
import type { Hop } from '../model/files/secrets.js'
import type { VolumeMount } from '../model/files/volume-mounts.js'
import type { VolumeWrite } from '../model/files/volume-uses.js'
import type { Advice, KeyedAdvice, Problem, ProblemLocation } from '../model/problem.js'
import { SOURCE } from '../platforms/openshift/object.js'
import type { FileLine } from '../platforms/openshift/s2i/file-lines.js'
import type { JudgedImage } from '../policy/images.js'
import { commandOf, titleOf } from './wording.js'

export interface StepProblem extends KeyedAdvice, Pick<Problem, 'covers' | 'dependsOn' | 'fix'> {
  /** The word at fault. By default the whole instruction is. */
  part?: Part
}

/** The webhook has no other way to point into an inline Dockerfile, so the message names the line. */
function leadFor({ file }: FinalDockerfile, { origin }: Step): string {
  if (typeof origin !== 'object') return 'In the RUN that postCommit becomes: '
  return file ? '' : `Dockerfile line ${origin.number}: `
}

export function atStep(dockerfile: FinalDockerfile, step: Step, { part, problem, ...rest }: StepProblem): Problem {
  return { ...locationOf(dockerfile, step, part), ...rest, problem: leadFor(dockerfile, step) + problem }
}

/** At the command that uses a file or runs a tool. Where the platform wrote the step, that is a line of the user's script. */
export function atUse(
  { dockerfile, context }: BuildFiles,
  { step, script }: Pick<Hop, 'step' | 'script'>,
  found: StepProblem,
): Problem {
  if (step.origin !== 'builder') return atStep(dockerfile, step, found)
  const { part, ...problem } = found
  const origin = script?.entry.origin
  const file = origin?.type === 'context' ? context?.tree.read(origin.path) : undefined
  return { ...(script && file ? atRestOfLine(file, script.offset) : { path: dockerfile.path }), ...problem }
}

/** At a line of one of S2I's own files. */
export const atLine = ({ file, start, end }: Pick<FileLine, 'file' | 'start' | 'end'>): ProblemLocation => ({
  path: SOURCE,
  inFile: file,
  textOffset: start,
  textEnd: end,
})

const atRestOfLine = (file: SourceFile, start: number): ProblemLocation =>
  atLine({ file, start, end: start + file.text.slice(start).search(/[\r\n]|$/) })

export const atFirstLine = (file: SourceFile): ProblemLocation => atRestOfLine(file, 0)

export function atImage({
  path,
  textOffset,
  textEnd,
  inFile,
  reference,
  written,
  knownPrefix,
}: JudgedImage): Omit<Problem, keyof Advice> {
  return { path, textOffset, textEnd, inFile, key: reference ?? written, variant: knownPrefix }
}

export const mountKey = (path: string, { name, folder }: VolumeMount): string =>
  [path, name, folder].map(quote).join(' ')

/** What the two rules about writes into a volume say. `outcome` ends the sentence. */
export function atWrite(files: BuildFiles, { use, mount }: VolumeWrite, outcome = ''): Problem {
  const { by, path } = use
  const isInside = use.mount !== undefined
  const problem = `${commandOf(use)} would change ${quote(path)}, ${isInside ? 'in' : 'and with it'} ${titleOf(mount)}, which is read-only${outcome}.`
  const remedy =
    by.endsWith('chmod') && isInside
      ? 'Set defaultMode in the volume, or copy the file to a writable folder first.'
      : 'Work on a copy in another folder, or mount the volume elsewhere.'
  return atUse(files, use, { key: mountKey(path, mount), problem, remedy, dependsOn: [mount.path] })
}
