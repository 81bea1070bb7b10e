// Compiles the expressions of one policy. Only here are the libraries asked for.

import type { ASTNode, Environment } from '@marcbachmann/cel-js'
import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { parseQuantity } from '../../model/quantity.js'
import { PolicyFault, suggestion, type Warn } from '../fault.js'
import { BUILD_FIELDS, BuildView, LISTS, type ListName } from './build-view.js'
import { type Cel, whyFailed, whyNotCompiled } from './errors.js'
import { type CelInput, type Expression, INPUTS, type Outcome, type ResultType } from './expression.js'
import { chainOf, checkFields, rootOf } from './field-names.js'
import { registerFunctions } from './functions.js'
import { ITEM_TYPES } from './items.js'
import { Meter, OVER_THE_LIMIT, registerMeter } from './meter.js'
import { metered, nodesOf } from './metered.js'
import { Patterns } from './patterns.js'
import type { Scope } from './scope.js'
import { SharedVariables } from './shared-variables.js'
import { registerStrings } from './strings.js'

export interface Libraries {
  cel(): Cel
  re2(): typeof import('re2js')
}

const LONGEST_EXPRESSION = 10_000
const COST_OF_A_RUN = 20

/** The list that an expression asks one thing of each item of, as `build.images.all(…)` does. */
function listTested(root: ASTNode): ListName | undefined {
  const [loop, name] = root.op === '!_' ? [root.args, 'exists'] : [root, 'all']
  if (loop.op !== 'rcall' || loop.args[0] !== name) return undefined
  const list = LISTS.find((known) => chainOf(loop.args[1])?.join() === `build,${known}`)
  const mentions = nodesOf(root).filter((node) => chainOf(node)?.join() === `build,${list}`)
  return mentions.length === 1 ? list : undefined
}

interface Program {
  ast: ASTNode
  inputs: Set<CelInput>
  program(scope: Scope): unknown
}

/** The names that a policy gives its `variables` and `params`. */
export interface DeclaredNames {
  variables: string[]
  params: string[]
  /** Whether one of its house rules is for Shipwright. */
  hasShipwright: boolean
}

export class CelCompiler {
  readonly #cel: Cel
  readonly #environment: Environment
  readonly #meter = new Meter()
  readonly #patterns: Patterns
  readonly #quantities = new Map<string, bigint>()
  readonly #variables: SharedVariables
  readonly #names: DeclaredNames
  readonly #warn: Warn

  constructor({ cel, re2 }: Libraries, names: DeclaredNames, warn: Warn) {
    const { variables } = names
    this.#names = names
    this.#warn = warn
    this.#cel = cel()
    // The charges nest an expression deeper than it was written.
    const limits = { maxDepth: 1000 }
    const environment = new this.#cel.Environment({
      enableOptionalTypes: true,
      homogeneousAggregateLiterals: false,
      limits,
    })
    for (const [name, type] of Object.entries(ITEM_TYPES)) environment.registerType(name, type)
    environment.registerType('Build', { ctor: BuildView, fields: BUILD_FIELDS })
    environment.registerVariable('build', 'Build')
    for (const name of ['object', ...INPUTS]) environment.registerVariable(name, 'dyn')
    this.#variables = new SharedVariables(environment, variables)
    registerStrings(environment, this.#meter)
    registerMeter(environment, this.#meter)
    registerFunctions(environment, this.#meter, this.#quantities)
    this.#patterns = new Patterns(re2, this.#meter)
    this.#patterns.register(environment)
    this.#environment = environment
  }

  /** Throws a PolicyFault at `path`. */
  compile<T>(source: string, path: Path, result: ResultType<T>): Expression<T> {
    const { ast, inputs, program } = this.#program(source, path, result)
    return { list: listTested(ast), inputs, run: (scope, limit) => this.#run(() => program(scope), limit, result) }
  }

  /** Later expressions may read it. Throws a PolicyFault at `path`. */
  define(name: string, source: string, path: Path): void {
    this.#variables.defined.set(name, this.#program(source, path))
  }

  #program(source: string, path: Path, result?: ResultType<unknown>): Program {
    if (source.length > LONGEST_EXPRESSION)
      throw new PolicyFault(path, `is longer than the limit of ${LONGEST_EXPRESSION} characters`)
    try {
      const { ast } = this.#environment.parse(source)
      const nodes = new Set(nodesOf(ast))
      const chains = [...nodes].flatMap((node) => (nodes.has(rootOf(node)) ? [chainOf(node) ?? []] : []))
      for (const chain of chains) checkFields(chain, this.#names, (message) => this.#warn(path, message))
      for (const node of nodes) this.#prepare(node)
      const inputs = this.#inputsOf(chains)
      const parsed = this.#environment.parse(metered(ast))
      const { type, error } = parsed.check()
      if (error) throw error
      if (result && type !== result.type && type !== 'dyn') throw new Error(`it yields ${type}, where ${result.needed}`)
      const readsVariables = chains.some(([name]) => name === 'variables')
      const program = (scope: Scope): unknown => {
        if (readsVariables) this.#variables.attachTo(scope)
        return parsed(scope)
      }
      return { ast, inputs, program }
    } catch (error) {
      throw new PolicyFault(path, `does not compile: ${whyNotCompiled(error, source, this.#cel, this.#environment)}`)
    }
  }

  /** Throws for a variable that is not defined before the expression, which also rules out cycles. */
  #inputsOf(chains: Path[]): Set<CelInput> {
    const { defined } = this.#variables
    const inputs = new Set(INPUTS.filter((input) => chains.some(([name]) => name === input)))
    const uses = (length: number): Path[] =>
      chains.filter((chain) => chain[0] === 'variables' && chain.length === length)
    if (uses(1).length > uses(2).length) throw new Error('variables can only be read as variables.NAME')
    for (const name of uses(2).map(([, step]) => String(step))) {
      const variable = defined.get(name)
      if (!variable)
        throw new Error(`no variable ${quote(name)} is defined before it${suggestion(name, defined.keys())}`)
      for (const input of variable.inputs) inputs.add(input)
    }
    return inputs
  }

  /** A pattern or a quantity that is spelt out is parsed once, and so is refused on load. */
  #prepare(node: ASTNode): void {
    if (node.op !== 'call' && node.op !== 'rcall') return
    const [name] = node.args
    const last = (node.op === 'call' ? node.args[1] : node.args[2]).at(-1)
    if (last?.op !== 'value' || typeof last.args !== 'string') return
    if (name === 'matches' || name === 'find') this.#patterns.prepare(last.args)
    if (name !== 'quantity') return
    const thousandths = parseQuantity(last.args)
    if (thousandths === undefined) throw new Error(`${quote(last.args)} is not a quantity such as 500m or 2Gi`)
    this.#quantities.set(last.args, thousandths)
  }

  #run<T>(program: () => unknown, limit: number, { fits, failure }: ResultType<T>): Outcome<T> {
    const meter = this.#meter
    meter.left = limit - COST_OF_A_RUN
    let answer: Outcome<T>['answer']
    try {
      const value = program()
      answer = fits(value) ? value : { failure }
    } catch (error) {
      answer = { failure: whyFailed(error, this.#cel) }
    }
    this.#patterns.forgetComputed()
    // CEL may have absorbed the overrun, as it does other errors.
    return meter.left < 0 ? { answer: OVER_THE_LIMIT, cost: limit } : { answer, cost: limit - meter.left }
  }
}
