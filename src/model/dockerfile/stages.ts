// Runs through the steps as buildah would, and notes each stage's base, and what each COPY and RUN works with.

import type { ImageField } from '../description.js'
import { isOverlong, MOST_PATHS } from '../limits.js'
import { cleanPath } from '../unix-path.js'
import { copySources, type FlagValue, type Mount, mountsOf, type Readings } from './flags.js'
import { stageNameOf } from './instruction.js'
import { keepsItsWords, type Part, type Step, whole } from './steps.js'
import { type ManifestValues, Variables } from './variables.js'
import { expand, HIDDEN, type Lookup, textIfKnown, UNKNOWN, type Value } from './words.js'

const MOST_STAGES = 200
const MOST_WORDS = 20_000
const MOST_FROM_REFERENCES = 1000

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

export interface Run extends Action, Pick<Stage, 'workdir' | 'hasOwnShell'> {
  mounts: Mount[]
}

export function absolute(path: string | undefined, workdir: string | undefined): string | undefined {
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
  readonly #given: ManifestValues
  readonly #named = new Map<string, Stage>()
  readonly #froms: Step[]
  #words = 0
  #sources = 0

  constructor(steps: Step[], given: ManifestValues) {
    this.#given = given
    this.heading = new Variables(given)
    this.#froms = steps.filter(({ keyword }) => keyword === 'FROM')
    for (const step of steps) {
      if (step.keyword === 'FROM') this.#from(step)
      else this.#read(step)
      if (this.limit) break
    }
  }

  #readings(...lookups: Lookup[]): Readings {
    return (text) => {
      const placeholder = this.#given.placeholderIn(text)
      if (placeholder) return [placeholder]
      return lookups.slice(0, text.includes('$') ? undefined : 1).map((lookup) => expand(text, lookup))
    }
  }

  #valueOf(text: string, { variables }: Stage): Value {
    return this.#given.placeholderIn(text) ?? expand(text, variables.lookup)
  }

  #from(step: Step): void {
    const { stages, heading } = this
    const previous = stages.at(-1)
    if (previous?.name) this.#named.set(previous.name, previous)
    const variables = new Variables(this.#given, heading)
    const name = this.#nameOf(step)
    const stage: Stage = {
      index: stages.length,
      name: name && textIfKnown(name),
      isNameInDoubt:
        name?.text !== stageNameOf(step) || (step.origin !== 'builder' && !keepsItsWords(step, step.origin)),
      variables,
      workdir: undefined,
      hasOwnShell: false,
      triggers: [],
    }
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
      variables: new Variables(this.#given, heading, parent.variables),
    })
    for (const trigger of parent.triggers) if (!this.limit) this.#read(trigger)
  }

  #nameOf(from: Step): Value | undefined {
    const written = stageNameOf(from)
    return written === undefined ? undefined : expand(written, this.heading.lookup)
  }

  /** COPY turns a number into that stage's name first, which is an image's unless an earlier stage has it. */
  #nameBehindNumber({ text, isKnown }: Value, { index, name: own }: Stage): Value[] {
    const from = isKnown && /^\d+$/.test(text) ? this.#froms[Number(text)] : undefined
    const name = from && this.#nameOf(from)
    return name && (Number(text) >= index || name.text === own) ? [name] : []
  }

  #name(step: Step, stage: Stage, { part, values }: FlagValue): FromReference {
    const replacedBy = step.substitutes?.get(part.text)
    const [value = UNKNOWN, ...others] = values
    if (step.keyword === 'COPY') others.push(...values.flatMap((found) => this.#nameBehindNumber(found, stage)))
    const mayBeImage = (found: Value): boolean => {
      const named = this.#stageNamed(found, stage, step)
      return !named || (named.isNameInDoubt && named.name === found.text)
    }
    const otherValues = others.filter((other) => other.text !== value.text && mayBeImage(other))
    const target = replacedBy ? undefined : this.#stageNamed(value, stage, step)
    // buildah keeps a stage for a later FROM only if a first look, which reads variables differently, finds that FROM.
    // Otherwise it pulls the image of that name. Old versions miss every ARG, but a plain name is too common to refuse.
    const isVariable = step.keyword === 'FROM' && part.text.includes('$')
    const mayBeLost = isVariable && (/[/:]/.test(value.text) || others.some(({ text }) => text !== value.text))
    if (target && (mayBeLost || mayBeImage(value))) otherValues.push({ ...value })
    const reference = { step, stage, part, value, otherValues, replacedBy, target }
    if (this.fromReferences.length < MOST_FROM_REFERENCES) this.fromReferences.push(reference)
    else this.limit = `${MOST_FROM_REFERENCES} uses of images and stages`
    return reference
  }

  /** Within a stage, its own name means the image of that name, even where an earlier stage has it too. */
  #stageNamed({ text, isKnown }: Value, { index, name }: Stage, { keyword }: Step): Stage | undefined {
    if (!isKnown || (text === name && keyword !== 'FROM')) return undefined
    // buildah expands the flag's value once more.
    if (keyword !== 'FROM' && /[$"'\\\ufeff]/.test(text)) return undefined
    const found = this.#named.get(text) ?? (/^\d+$/.test(text) ? this.stages[Number(text)] : undefined)
    return found && found.index < index ? found : undefined
  }

  #read(step: Step): void {
    const { keyword, trigger, origin, flags, args, text } = step
    // By length too, since a trigger is read once for each stage that it reaches.
    this.#words += 1 + flags.length + args.length + (text.length >> 4)
    if (this.#words > MOST_WORDS) this.limit = `${MOST_WORDS} words`
    const stage = this.stages.at(-1)
    ;(stage?.variables ?? this.heading).read(step)
    if (!stage || this.limit) return
    if (keyword === 'COPY' || keyword === 'ADD') this.#copy(step, stage)
    else if (keyword === 'RUN') this.#run(step, stage)
    else if (keyword === 'SHELL') stage.hasOwnShell = true
    else if (keyword === 'WORKDIR') stage.workdir = this.#pathOf(step.rest.text, stage)
    else if (trigger) stage.triggers.push({ ...trigger, origin, isTriggered: true })
  }

  #pathOf(text: string, stage: Stage): string | undefined {
    return absolute(textIfKnown(this.#valueOf(text, stage)), stage.workdir)
  }

  #sourceOf(text: string, stage: Stage): Value {
    const value = ++this.#sources > MOST_PATHS ? UNKNOWN : this.#valueOf(text, stage)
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
    const { workdir, hasOwnShell, variables } = stage
    const mounts = mountsOf(step, this.#readings(variables.lookup, variables.lookupArgsFirst))
    for (const source of mounts.flatMap(({ sources }) => sources)) this.#name(step, stage, source)
    this.runs.push({ step, stage, order: this.copies.length + this.runs.length, mounts, workdir, hasOwnShell })
  }
}

/** A stage and those that it goes on from. */
export function lineageOf(stage: Stage): Stage[] {
  const lineage: Stage[] = []
  for (let next: Stage | undefined = stage; next; next = next.parent) lineage.push(next)
  return lineage
}
