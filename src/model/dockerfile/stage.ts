// A stage of a Dockerfile, and the steps in it that work on files.

import type { ImageField } from '../description.js'
import type { Mount } from './flags.js'
import type { Part, Step } from './steps.js'
import type { Variables } from './variables.js'
import type { Value } from './words.js'

/** The word after FROM, `COPY --from=` or a mount's `from=`, which names a stage or an image. */
export interface FromReference {
  step: Step
  stage: Stage
  part: Part
  value: Value
  /** What other versions, or the builder's own pull, make of the same word, where that is no stage. */
  otherValues: Value[]
  /** The image that the manifest puts in its place. */
  replacedBy: ImageField | undefined
  /** The earlier stage that it names. */
  target: Stage | undefined
}

export interface Stage {
  index: number
  name: string | undefined
  /** Whether some builder gives it another name: only newer versions expand one. */
  isNameInDoubt: boolean
  base?: FromReference
  /** The earlier stage that it goes on from. */
  parent?: Stage
  variables: Variables
  workdir: string | undefined
  /** Whether a SHELL has replaced /bin/sh. */
  hasOwnShell: boolean
  /** Those that follow its FROM, after the ONBUILD steps of the stage that it goes on from. */
  steps: Step[]
  triggers: Step[]
}

export interface Action {
  step: Step
  stage: Stage
  /** Among all copies and runs. */
  order: number
}

export interface Copy extends Action {
  /** Absent where it copies from the context. */
  from: FromReference | undefined
  sources: { part: Part; value: Value }[]
  /** Absolute and clean, where it is known. */
  destination: string | undefined
}

export interface Run extends Action, Pick<Stage, 'hasOwnShell'> {
  mounts: Mount[]
  /** The earlier stage that a mount's `from` names. */
  mountedStages: Map<Mount, Stage | undefined>
}

/** A stage and those that it goes on from. */
export function lineageOf(stage: Stage): Stage[] {
  const lineage: Stage[] = []
  for (let next: Stage | undefined = stage; next; next = next.parent) lineage.push(next)
  return lineage
}
