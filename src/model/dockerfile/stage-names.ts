// Whether the word after FROM or `--from=` names an earlier stage or an image, which versions of buildah decide differently.

import type { FlagValue } from './flags.js'
import { stageNameOf } from './instruction.js'
import type { FromReference, Stage } from './stage.js'
import type { Step } from './steps.js'
import type { Variables } from './variables.js'
import { expand, UNKNOWN, type Value } from './words.js'

export class StageNames {
  readonly #heading: Variables
  readonly #froms: Step[]
  readonly #stages: Stage[] = []
  readonly #named = new Map<string, Stage>()

  constructor(steps: Step[], heading: Variables) {
    this.#heading = heading
    this.#froms = steps.filter(({ keyword }) => keyword === 'FROM')
  }

  /** A stage can be named once the next one begins. */
  begin(stage: Stage): void {
    const previous = this.#stages.at(-1)
    if (previous?.name) this.#named.set(previous.name, previous)
    this.#stages.push(stage)
  }

  nameOf(from: Step): Value | undefined {
    const written = stageNameOf(from)
    return written === undefined ? undefined : expand(written, this.#heading.lookup)
  }

  /** COPY turns a number into that stage's name first, which is an image's unless an earlier stage has it. */
  #nameBehindNumber({ text, isKnown }: Value, { index, name: own }: Stage): Value[] {
    const from = isKnown && /^\d+$/.test(text) ? this.#froms[Number(text)] : undefined
    const name = from && this.nameOf(from)
    return name && (Number(text) >= index || name.text === own) ? [name] : []
  }

  resolve(step: Step, stage: Stage, { part, values }: FlagValue): FromReference {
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
    return { step, stage, part, value, otherValues, replacedBy, target }
  }

  /** Within a stage, its own name means the image of that name, even where an earlier stage has it too. */
  #stageNamed({ text, isKnown }: Value, { index, name }: Stage, { keyword }: Step): Stage | undefined {
    if (!isKnown || (text === name && keyword !== 'FROM')) return undefined
    // buildah expands the flag's value once more.
    if (keyword !== 'FROM' && /[$"'\\\ufeff]/.test(text)) return undefined
    const found = this.#named.get(text) ?? (/^\d+$/.test(text) ? this.#stages[Number(text)] : undefined)
    return found && found.index < index ? found : undefined
  }
}
