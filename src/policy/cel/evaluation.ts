// Evaluates house rules on one object. They share its views, and one budget.
import type { Path } from '../../common/path.js'
import { printable, shortened } from '../../common/text.js'
import type { Platform } from '../../model/description.js'
import type { HouseRule } from '../house-rules.js'
import type { Params } from '../settings.js'
import { type BuildFacts, BuildView } from './build-view.js'
import type { Expression, Failure } from './expression.js'
import type { Item } from './items.js'
import { OVER_THE_LIMIT } from './meter.js'
import { objectView } from './object-view.js'
import { type Circumstances, namespaceView, requestView, Scope, type Views } from './scope.js'
import { Unknowns } from './unknowns.js'

const COST_OF_AN_EXPRESSION = 1_000_000
const COST_OF_AN_OBJECT = 3_000_000
const LONGEST_MESSAGE = 1000

export interface RuleInputs extends Circumstances {
  isUnknown: (path: Path) => boolean
  params: Params[]
  /** Decodes the object as it was before an update, if that is known. */
  old?: () => Pick<BuildFacts, 'openshift' | 'raw'> | undefined
}

/** Names what the answer depends on, such as "the request". */
interface Unknown {
  unknown: string
}

export type RuleResult =
  | { status: 'passed' | 'inapplicable' }
  /** `offenders` are the items that break it, where it asks one thing of each. */
  | { status: 'broken'; message: string; offenders: Item[] }
  | ({ status: 'failed' } & Failure)
  | ({ status: 'not evaluated' } & Unknown)

/** A house rule that gave no answer, and what it needs for one. */
export interface NotEvaluated {
  rule: string
  needs: string
}

function once(make: () => unknown): () => unknown {
  let value: unknown
  return () => (value ??= make())
}

function viewsOf(facts: BuildFacts, inputs: RuleInputs, spend: (cost: number) => void): Views {
  const { namespace } = facts
  const { old, request } = inputs
  const unknowns = new Unknowns(inputs.isUnknown)
  return {
    unknowns,
    build: new BuildView({ facts, unknowns, spend }),
    object: once(() => objectView(facts, unknowns)),
    oldObject: once(() => {
      const before = old?.()
      if (before) return objectView({ openshift: before.openshift, raw: before.raw, namespace }, unknowns)
      return request?.operation === 'CREATE' ? null : unknowns.read('the old object')
    }),
    request: once(() => requestView(inputs, unknowns)),
    namespaceObject: once(() => namespaceView(namespace, inputs, unknowns)),
  }
}

const resultOf = (answer: Failure | Unknown): RuleResult =>
  'unknown' in answer ? { status: 'not evaluated', ...answer } : { status: 'failed', ...answer }

export class HouseRuleEvaluation {
  readonly #scope: Scope
  /** For the other `params` that a namespace might get once it has been seen. */
  readonly #otherScopes: Scope[]
  readonly #results = new Map<HouseRule, RuleResult>()
  readonly #platform: Platform
  #budget = COST_OF_AN_OBJECT

  constructor(facts: BuildFacts, inputs: RuleInputs) {
    const views = viewsOf(facts, inputs, (cost) => {
      this.#budget -= cost
    })
    this.#platform = facts.build.platform
    this.#scope = new Scope(views, inputs.params[0])
    this.#otherScopes = inputs.params.slice(1).map((params) => new Scope(views, params))
  }

  /** What the rules have cost so far, in the units of the meter. */
  get cost(): number {
    return COST_OF_AN_OBJECT - this.#budget
  }

  /** Among the rules that have been asked for. */
  get notEvaluated(): NotEvaluated[] {
    const rules: NotEvaluated[] = []
    for (const [{ id }, result] of this.#results)
      if ('unknown' in result) rules.push({ rule: id, needs: result.unknown })
    return rules
  }

  result(rule: HouseRule): RuleResult {
    if (!rule.platforms.includes(this.#platform)) return { status: 'inapplicable' }
    const known = this.#results.get(rule)
    if (known) return known
    let result = this.#resultIn(this.#scope, rule)
    for (const scope of rule.inputs.has('params') ? this.#otherScopes : [])
      if (result.status !== 'broken' && result.status !== 'failed') result = this.#resultIn(scope, rule)
    this.#results.set(rule, result)
    return result
  }

  #resultIn(scope: Scope, rule: HouseRule): RuleResult {
    const applies = rule.when ? this.#run(rule.when, scope) : true
    if (applies !== true) return applies ? resultOf(applies) : { status: 'inapplicable' }
    const answer = this.#run(rule.expression, scope)
    if (answer) return answer === true ? { status: 'passed' } : resultOf(answer)
    return { status: 'broken', message: this.#message(scope, rule), offenders: this.#offenders(scope, rule) }
  }

  /** As in Kubernetes, `message` stands in for one that fails, is blank or has several lines. */
  #message(scope: Scope, { message, messageExpression }: HouseRule): string {
    const text = messageExpression && this.#run(messageExpression, scope)
    const line = typeof text === 'string' ? text.trim() : ''
    return line && !line.includes('\n') ? printable(shortened(line, LONGEST_MESSAGE)) : message
  }

  #offenders(scope: Scope, { expression, field }: HouseRule): Item[] {
    const { list } = expression
    const { build } = scope
    if (!list || field) return []
    return build.field(list).filter((item) => !this.#run(expression, scope.withBuild(build.narrowedTo(list, item))))
  }

  #run<T extends boolean | string>(expression: Expression<T>, scope: Scope): T | Failure | Unknown {
    if (this.#budget <= 0) return OVER_THE_LIMIT
    const { unknowns } = scope.views
    unknowns.lastRead = undefined
    const { answer, cost } = expression.run(scope, Math.min(this.#budget, COST_OF_AN_EXPRESSION))
    this.#budget -= cost
    return typeof answer === 'object' && unknowns.lastRead ? { unknown: unknowns.lastRead } : answer
  }
}
