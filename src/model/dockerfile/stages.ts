// Runs through the steps as buildah would, and notes each stage's base, and what each COPY and RUN works with.

import { isOverlong, MOST_PATHS } from '../limits.js'
import { cleanPath } from '../unix-path.js'
import { copySources, type FlagValue, mountsOf, type Readings } from './flags.js'
import { stageNameOf } from './instruction.js'
import type { Copy, FromReference, Run, Stage } from './stage.js'
import { StageNames } from './stage-names.js'
import { keepsItsWords, type Step, whole } from './steps.js'
import { type ManifestValues, Variables } from './variables.js'
import { expand, HIDDEN, type Lookup, textIfKnown, UNKNOWN, type Value } from './words.js'

const MOST_STAGES = 200
const MOST_WORDS = 20_000
const MOST_FROM_REFERENCES = 1000

function absolute(path: string | undefined, workdir: string | undefined): string | undefined {
  if (path === undefined) return undefined
  const full = path.startsWith('/') ? path : workdir && `${workdir}/${path}`
  return full && !isOverlong(full) ? cleanPath(full) : undefined
}

export class Stages {
  /** The variables above the first FROM. */
  readonly heading: Variables
  readonly stages: Stage[] = []
  readonly fromReferences: FromReference[] = []
  readonly copies: Copy[] = []
  readonly runs: Run[] = []
  /** The limit that stopped the reading. */
  limit: string | undefined
  readonly given: ManifestValues
  readonly #names: StageNames
  #words = 0
  #sources = 0

  constructor(steps: Step[], given: ManifestValues) {
    this.given = given
    this.heading = new Variables(given)
    this.#names = new StageNames(steps, this.heading)
    for (const step of steps) {
      if (step.keyword === 'FROM') this.#from(step)
      else this.#read(step)
      if (this.limit) break
    }
  }

  #readings(...lookups: Lookup[]): Readings {
    return (text) => {
      const placeholder = this.given.placeholderIn(text)
      if (placeholder) return [placeholder]
      return lookups.slice(0, text.includes('$') ? undefined : 1).map((lookup) => expand(text, lookup))
    }
  }

  #from(step: Step): void {
    const { stages, heading } = this
    const variables = new Variables(this.given, heading)
    const name = this.#names.nameOf(step)
    const stage: Stage = {
      index: stages.length,
      name: name && textIfKnown(name),
      isNameInDoubt:
        name?.text !== stageNameOf(step) || (step.origin !== 'builder' && !keepsItsWords(step, step.origin)),
      variables,
      workdir: undefined,
      hasOwnShell: false,
      steps: [],
      triggers: [],
    }
    this.#names.begin(stage)
    if (stages.push(stage) > MOST_STAGES) this.limit = `${MOST_STAGES} stages`
    const [word] = step.args
    if (!word) return

    const values = this.#readings(heading.lookup, heading.lookupForPull)(word.text)
    stage.base = this.#name(step, stage, { part: whole(word), values })
    // Any later FROM could go on from a stage whose name is not known, and run its ONBUILD steps.
    const alias = step.args[2]
    if (alias && name?.isKnown === false) this.#name(step, stage, { part: whole(alias), values: [HIDDEN] })
    const parent = stage.base.target
    if (!parent) return
    const { workdir, hasOwnShell } = parent
    Object.assign(stage, {
      parent,
      workdir,
      hasOwnShell,
      variables: new Variables(this.given, heading, parent.variables),
    })
    for (const trigger of parent.triggers) if (!this.limit) this.#read(trigger)
  }

  #name(step: Step, stage: Stage, word: FlagValue): FromReference {
    const reference = this.#names.resolve(step, stage, word)
    if (this.fromReferences.length < MOST_FROM_REFERENCES) this.fromReferences.push(reference)
    else this.limit = `${MOST_FROM_REFERENCES} uses of images and stages`
    return reference
  }

  #read(step: Step): void {
    const { keyword, trigger, origin, flags, args, text } = step
    // By length too, since a trigger is read once for each stage that it reaches.
    this.#words += 1 + flags.length + args.length + (text.length >> 4)
    if (this.#words > MOST_WORDS) this.limit = `${MOST_WORDS} words`
    const stage = this.stages.at(-1)
    ;(stage?.variables ?? this.heading).read(step)
    if (!stage || this.limit) return
    stage.steps.push(step)
    if (keyword === 'COPY' || keyword === 'ADD') this.#copy(step, stage)
    else if (keyword === 'RUN') this.#run(step, stage)
    else if (keyword === 'SHELL') stage.hasOwnShell = true
    else if (keyword === 'WORKDIR') stage.workdir = this.#pathOf(step.rest.text, stage)
    else if (trigger) stage.triggers.push({ ...trigger, origin, isTriggered: true })
  }

  #pathOf(text: string, stage: Stage): string | undefined {
    return absolute(textIfKnown(stage.variables.expand(text)), stage.workdir)
  }

  #sourceOf(text: string, stage: Stage): Value {
    const value = ++this.#sources > MOST_PATHS ? UNKNOWN : stage.variables.expand(text)
    return isOverlong(value.text) ? UNKNOWN : value
  }

  #copy(step: Step, stage: Stage): void {
    const { lookup, lookupArgsFirst, lookupArgsOnly, lookupForPull } = stage.variables
    const readings = this.#readings(lookup, lookupArgsFirst, lookupArgsOnly, lookupForPull)
    const fromReferences = copySources(step, readings).map((source) => this.#name(step, stage, source))
    this.copies.push({
      step,
      stage,
      order: this.copies.length + this.runs.length,
      from: fromReferences.at(-1),
      sources: step.args.slice(0, -1).map((word) => ({ part: whole(word), value: this.#sourceOf(word.text, stage) })),
      destination: this.copies.length < MOST_PATHS ? this.#pathOf(step.args.at(-1)?.text ?? '', stage) : undefined,
    })
  }

  #run(step: Step, stage: Stage): void {
    const { hasOwnShell, variables } = stage
    const mounts = mountsOf(step, this.#readings(variables.lookup, variables.lookupArgsFirst))
    const mountedStages: Run['mountedStages'] = new Map()
    for (const mount of mounts)
      for (const source of mount.sources) mountedStages.set(mount, this.#name(step, stage, source).target)
    this.runs.push({ step, stage, order: this.copies.length + this.runs.length, mounts, mountedStages, hasOwnShell })
  }
}
