import { RULES } from '../rules/index.js'
import { type Rule, STAGES } from '../rules/rule.js'
import type { Need } from '../rules/subject.js'
import { has, type Subject } from '../rules/subject.js'

type RulesByStage = readonly (readonly Rule[])[]

/** Rules by stage. Those of one stage cannot affect each other, and are sorted only so that reports are stable. */
export class RuleSet {
  readonly #stages: RulesByStage
  /** The parts that any of its rules needs. No other is asked for, so none is worked out in vain. */
  readonly #needs: Need[]
  /** By which parts a subject has. Few combinations occur. */
  readonly #runnable = new Map<number, RulesByStage>()

  constructor(stages: RulesByStage) {
    this.#stages = stages
    this.#needs = [...new Set(stages.flat().flatMap(({ needs }) => needs))]
  }

  /** The rules whose needs the subject meets. */
  stagesFor(subject: Subject): RulesByStage {
    const key = this.#needs.reduce((bits, need) => bits * 2 + Number(has(subject, need)), 0)
    const isRunnable = ({ check, needs }: Rule): boolean => Boolean(check) && needs.every((need) => has(subject, need))
    const stages = this.#runnable.get(key) ?? this.#stages.map((stage) => stage.filter(isRunnable))
    this.#runnable.set(key, stages)
    return stages
  }
}

export function ruleSetOf(rules: readonly Rule[]): RuleSet {
  const sorted = rules.toSorted((a, b) => (a.id < b.id ? -1 : 1))
  return new RuleSet(STAGES.map((own) => sorted.filter(({ stage = 'run' }) => stage === own)))
}

export const ALL_RULES = ruleSetOf(RULES)

/** The limits that a policy sets on volumes and Secrets. */
export const VOLUME_POLICY_RULES = ruleSetOf(
  RULES.filter(({ needs }) => needs.includes('policy') && !needs.includes('build')),
)

export const PATCH_STOPPING_RULES = ruleSetOf(RULES.filter(({ stopsPatch }) => stopsPatch))
