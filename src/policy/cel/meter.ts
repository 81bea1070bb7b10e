// The cost limit. The library has none, so an expression is rewritten to pay as it goes, through macros of our own.
import type { ASTNode, Environment } from '@marcbachmann/cel-js'
import { isList } from '../../common/json.js'

/** Made once, since a stack trace costs more than most expressions. */
export const OVERRUN = new Error('the cost limit was overrun')

export const OVER_THE_LIMIT = { failure: 'it overruns the cost limit' }

/** A unit is about one step of a loop's body, one item of a list, or eight characters. */
export class Meter {
  left = 0

  spend(cost: number): void {
    this.left -= cost
    if (this.left < 0) throw OVERRUN
  }
}

/** Maps a text so that JavaScript's order, by UTF-16 units, becomes CEL's, by code points. */
const inCodePointOrder = (text: string): string =>
  text.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < '\ue000' ? 0x2000 : -0x800)),
  )

const TIME_ZONE_COST = 5000

function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length / 8
  if (isList(value)) return value.length
  if (value instanceof Map) return value.size
  return value?.constructor === Object ? Object.keys(value).length : 0
}

function spendOnContents(meter: Meter, value: unknown): void {
  meter.spend(sizeOf(value) + 1)
  const children =
    value instanceof Map || isList(value) ? value.values() : value?.constructor === Object && Object.values(value)
  if (children) for (const child of children) spendOnContents(meter, child)
}

/** What is paid for an operand, by what will be done with it. `times` is the cost of a loop's body. */
const CHARGES = {
  size: (meter, value, times) => meter.spend(sizeOf(value) * times),
  contents: spendOnContents,
  members: (meter, value) => (isList(value) ? spendOnContents(meter, value) : meter.spend(sizeOf(value))),
  // The library reads a duration with a pattern that backtracks.
  duration: (meter, value) => meter.spend(sizeOf(value) ** 3 * 100),
  zone: (meter) => meter.spend(TIME_ZONE_COST),
} satisfies Record<string, (meter: Meter, value: unknown, times: number) => void>

export type Charge = keyof typeof CHARGES

interface Evaluator {
  run(node: ASTNode, scope: unknown): unknown
}

type Evaluate = (evaluator: Evaluator, macro: unknown, scope: unknown) => unknown

/** Registers what `metered` writes. Each macro has the type and the value of its first argument. */
export function registerMeter(environment: Environment, meter: Meter): void {
  const register = (name: string, evaluateOf: (operand: ASTNode, other: ASTNode) => Evaluate): void => {
    environment.registerFunction(
      `_${name}(ast, ast): dyn`,
      ({ args: [operand, other] }: { args: [ASTNode, ASTNode] }) => ({
        async: false,
        evaluate: evaluateOf(operand, other),
        typeCheck(checker: { check: Evaluator['run'] }, _: unknown, scope: unknown) {
          checker.check(other, scope)
          return checker.check(operand, scope)
        },
      }),
    )
  }
  for (const [name, charge] of Object.entries(CHARGES)) {
    register(name, (operand, times) => {
      const factor = Number(times.args)
      return (evaluator, _, scope) => {
        const value = evaluator.run(operand, scope)
        charge(meter, value, factor)
        return value
      }
    })
  }
  // A search may try its needle at every place, and a join repeats its separator.
  register('paired', (receiver, argument) => (evaluator, _, scope) => {
    const value = evaluator.run(receiver, scope)
    spendOnContents(meter, value)
    meter.spend(sizeOf(value) * (1 + sizeOf(evaluator.run(argument, scope))))
    return value
  })
  register('ordered', (operand) => (evaluator, _, scope) => {
    const value = evaluator.run(operand, scope)
    spendOnContents(meter, value)
    if (typeof value !== 'string' || !/[\ud800-\uffff]/.test(value)) return value
    meter.spend(value.length)
    return inCodePointOrder(value)
  })
  register('fallible', (operand, cost) => (evaluator, _, scope) => {
    meter.spend(0)
    try {
      return evaluator.run(operand, scope)
    } catch (error) {
      meter.left -= Number(cost.args)
      throw error
    }
  })
}
