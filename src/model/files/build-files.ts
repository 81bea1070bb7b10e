// The model of a build's files: each stage's file system, step by step, and the way that each secret takes through it.

import type { BuildContext } from '../context/context.js'
import type { BuildDescription } from '../description.js'
import type { FinalDockerfile } from '../dockerfile/final.js'
import type { Copy, Run, Stage } from '../dockerfile/stage.js'
import type { Step } from '../dockerfile/steps.js'
import { type BaseImage, baseImageOf } from './base-images.js'
import { applyCopy } from './copy-step.js'
import type { FileSystem } from './file-system.js'
import { isSecretArgument, isSecretVariable } from './lent-secrets.js'
import { applyRun, applyStart } from './run-step.js'
import type { Secret, SecretFile } from './secrets.js'
import { StageState } from './stage-state.js'
import { type TraceInput, Tracing } from './tracing.js'
import type { FileUse, ToolUse } from './uses.js'
import type { VolumeFiles, VolumeMount } from './volume-mounts.js'

/** A secret in a layer of the image. */
export interface Leak {
  file: SecretFile
  /** `layer` where a later step of its stage removes the file, and `stage` where a later stage does. */
  remainsIn: 'image' | 'stage' | 'layer'
}

/** Without a checkout or anything lent, no rule could learn anything from the model, and no RUN is parsed. */
export const hasFilesToFollow = (
  { volumes, source, env, buildArgs }: BuildDescription,
  context: BuildContext | undefined,
): boolean =>
  context?.hasClone === true ||
  volumes.length + source.inputs.length > 0 ||
  env.some(isSecretVariable) ||
  buildArgs.some(isSecretArgument)

export class BuildFiles {
  readonly dockerfile: FinalDockerfile
  readonly context: BuildContext | undefined
  readonly mounts: VolumeMount[]
  /** What the commands of each RUN read, write and execute, in order. */
  readonly uses: FileUse[]
  readonly tools: ToolUse[]
  /** The same for the image's ENTRYPOINT and CMD, as if the volumes were still there. */
  readonly usesAtStart: FileUse[]
  /** Where each COPY and ADD puts its files. */
  readonly destinations = new Map<Copy, string>()
  /** The last stage when it is done. Undefined for a Dockerfile with no stage. */
  readonly image: StageState | undefined
  /** Whether every step was followed, within the limits on work. */
  readonly isComplete: boolean
  readonly #tracing: Tracing
  readonly #before = new Map<Copy | Run, FileSystem>()

  constructor(input: TraceInput) {
    const { run } = input.dockerfile
    const tracing = new Tracing(input)
    this.#tracing = tracing
    this.dockerfile = input.dockerfile
    this.context = input.context
    this.mounts = tracing.mounts
    const actions = new Map(run.stages.map((stage) => [stage, new Map<Step, Copy | Run>()]))
    for (const action of [...run.copies, ...run.runs]) actions.get(action.stage)?.set(action.step, action)
    for (const stage of run.stages) {
      const start: StageState | BaseImage =
        (stage.parent && tracing.states.get(stage.parent)) ?? input.baseImageOf?.(stage) ?? baseImageOf(stage)
      this.image = new StageState(stage, start, run, tracing)
      tracing.states.set(stage, this.image)
      this.#follow(this.image, actions.get(stage) ?? new Map(), input)
    }
    this.uses = tracing.uses.splice(0)
    this.tools = tracing.tools.splice(0)
    this.isComplete = !tracing.isExhausted && ![...tracing.states.values()].some(({ secrets }) => secrets.isOverfull)
    if (this.image) applyStart(new StageState(this.image.stage, this.image, run, tracing), tracing)
    this.usesAtStart = tracing.uses
  }

  #follow(state: StageState, actions: Map<Step, Copy | Run>, { build, dockerfile }: TraceInput): void {
    for (const step of state.stage.steps) {
      state.read(step)
      const action = actions.get(step)
      if (!action) continue
      this.#before.set(action, state.files)
      if ('sources' in action)
        this.destinations.set(
          action,
          applyCopy(action, state, action.from?.target && this.after(action.from.target), this.#tracing),
        )
      else applyRun(action, state, this.#tracing, dockerfile.isPlaceholder(step.text))
      if (!build.isOneLayer) state.commitLayer()
    }
  }

  /** The stage's own files just before a COPY or a RUN, without the volumes. */
  before(action: Copy | Run): FileSystem | undefined {
    return this.#before.get(action)
  }

  /** A stage when it is done. */
  after(stage: Stage): StageState | undefined {
    return this.#tracing.states.get(stage)
  }

  /** Undefined where the names of the volume's files are not known. */
  filesOf(mount: VolumeMount): VolumeFiles | undefined {
    return this.#tracing.filesOf(mount)
  }

  /** The last stage and those that it goes on from, whose layers and history make up the image. */
  get #shipped(): StageState[] {
    const states: StageState[] = []
    for (let state = this.image; state; state = state.parent) states.push(state)
    return states
  }

  /** One for each step that first copies a secret. Of its copies, one that the image's own file system shows is chosen. */
  get leaks(): Leak[] {
    const states = this.#shipped
    const leaks = new Map<Step | undefined, Map<unknown, Leak>>()
    const add = (files: Iterable<SecretFile>, remainsIn: Leak['remainsIn']): void => {
      for (const file of files) {
        const [{ source }, step] = [file, file.firstStep]
        const lent = source.type === 'volume' ? source.mount : source.type === 'input' ? source.input : source.variable
        const ofStep = leaks.get(step) ?? new Map<unknown, Leak>()
        leaks.set(step, ofStep.has(lent) ? ofStep : ofStep.set(lent, { file, remainsIn }))
      }
    }
    for (const state of states) add(state.secrets.all, state === this.image ? 'image' : 'stage')
    for (const state of states) add(state.layerSecrets, 'layer')
    return [...leaks.values()].flatMap((ofStep) => [...ofStep.values()])
  }

  /** The secret variables whose values the image's history or configuration repeats, each with the step that puts it there. */
  get recordedSecrets(): Map<Secret, Step> {
    return new Map(this.#shipped.flatMap(({ recordedSecrets }) => [...recordedSecrets]))
  }
}
