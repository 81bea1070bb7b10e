// Compiles the expressions of one policy. Only here are the libraries asked for.

import type { ASTNode, Environment } from '@marcbachmann/cel-js'
import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { parseQuantity } from '../../model/quantity.js'
import { PolicyFault, type Warn } from '../fault.js'
import { BUILD_FIELDS, BuildView, LISTS, type ListName } from './build-view.js'
import { type Cel, whyFailed, whyNotCompiled } from './errors.js'
import type { Expression, Outcome } from './expression.js'
import { chainOf, checkFields } from './field-names.js'
import { registerFunctions } from './functions.js'
import { ITEM_TYPES } from './items.js'
import { Meter, OVER_THE_LIMIT, registerMeter } from './meter.js'
import { metered, nodesOf } from './metered.js'
import { Patterns } from './patterns.js'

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

export class CelCompiler {
  readonly #cel: Cel
  readonly #environment: Environment
  readonly #meter = new Meter()
  readonly #patterns: Patterns
  readonly #quantities = new Map<string, bigint>()

  constructor({ cel, re2 }: Libraries) {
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
    environment.registerVariable('build', 'Build').registerVariable('object', 'dyn')
    registerMeter(environment, this.#meter)
    registerFunctions(environment, this.#meter, this.#quantities)
    this.#patterns = new Patterns(re2, this.#meter)
    this.#patterns.register(environment)
    this.#environment = environment
  }

  /** Throws a PolicyFault at `path`. */
  compile(source: string, path: Path, warn: Warn): Expression {
    if (source.length > LONGEST_EXPRESSION)
      throw new PolicyFault(path, `is longer than the limit of ${LONGEST_EXPRESSION} characters`)
    try {
      const { ast } = this.#environment.parse(source)
      for (const node of nodesOf(ast)) {
        checkFields(node, (message) => warn(path, message))
        this.#prepare(node)
      }
      const program = this.#environment.parse(metered(ast))
      const { type, error } = program.check()
      if (error) throw error
      if (type !== 'bool' && type !== 'dyn') throw new Error(`it yields ${type}, where a rule needs true or false`)
      return { list: listTested(ast), run: (variables, limit) => this.#run(() => program(variables), limit) }
    } catch (error) {
      throw new PolicyFault(path, `does not compile: ${whyNotCompiled(error, source, this.#cel, this.#environment)}`)
    }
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

  #run(program: () => unknown, limit: number): Outcome {
    const meter = this.#meter
    meter.left = limit - COST_OF_A_RUN
    let answer: Outcome['answer']
    try {
      const value = program()
      answer = typeof value === 'boolean' ? value : { failure: 'it yields neither true nor false' }
    } catch (error) {
      answer = { failure: whyFailed(error, this.#cel) }
    }
    // CEL may have absorbed the overrun, as it does other errors.
    return meter.left < 0 ? { answer: OVER_THE_LIMIT, cost: limit } : { answer, cost: limit - meter.left }
  }
}
