// Evaluates house rules on one object. They share its views, and one budget.
import type { Path } from '../../common/path.js'
import type { HouseRule } from '../house-rules.js'
import { type BuildFacts, BuildView } from './build-view.js'
import type { Expression, Outcome, Variables } from './expression.js'
import type { Item } from './items.js'
import { OVER_THE_LIMIT } from './meter.js'
import { objectView } from './object-view.js'
import { Unknowns } from './unknowns.js'

const COST_OF_AN_EXPRESSION = 1_000_000
const COST_OF_AN_OBJECT = 3_000_000

/** `unknown` rests on a placeholder. */
type Answer = Outcome['answer'] | 'unknown'

export class HouseRuleEvaluation {
  readonly #unknowns: Unknowns
  readonly #variables: Variables
  #budget = COST_OF_AN_OBJECT

  constructor(facts: BuildFacts, isUnknown: (path: Path) => boolean) {
    this.#unknowns = new Unknowns(isUnknown)
    const spend = (cost: number): void => {
      this.#budget -= cost
    }
    this.#variables = {
      object: objectView(facts, this.#unknowns),
      build: new BuildView({ facts, unknowns: this.#unknowns, spend }),
    }
  }

  /** What the rules have cost so far, in the units of the meter. */
  get cost(): number {
    return COST_OF_AN_OBJECT - this.#budget
  }

  /** Whether the object meets the rule. */
  answer({ when, expression }: HouseRule): Answer | 'inapplicable' {
    const applies = when ? this.#run(when, this.#variables) : true
    return applies === true ? this.#run(expression, this.#variables) : applies || 'inapplicable'
  }

  /** The items that break a rule, where it asks one thing of each. */
  offenders({ expression }: HouseRule): Item[] {
    const { list } = expression
    const { object, build } = this.#variables
    if (!list) return []
    return build
      .field(list)
      .filter((item) => this.#run(expression, { object, build: build.narrowedTo(list, item) }) === false)
  }

  #run(expression: Expression, variables: Variables): Answer {
    if (this.#budget <= 0) return OVER_THE_LIMIT
    this.#unknowns.wasRead = false
    const { answer, cost } = expression.run(variables, Math.min(this.#budget, COST_OF_AN_EXPRESSION))
    this.#budget -= cost
    return typeof answer === 'object' && this.#unknowns.wasRead ? 'unknown' : answer
  }
}
