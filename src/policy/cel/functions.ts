// The functions that Kubernetes adds to CEL, as far as rules about builds need them.
import type { Environment } from '@marcbachmann/cel-js'
import { isList, isRecord } from '../../common/json.js'
import { parseQuantity } from '../../model/quantity.js'
import type { Meter } from './meter.js'

/** Its message holds no value, so a finding may show it. */
export class BadArgument extends Error {}

class Quantity {
  readonly thousandths: bigint

  constructor(thousandths: bigint | undefined) {
    if (thousandths === undefined) throw new BadArgument('quantity() got something that is no quantity')
    this.thousandths = thousandths
  }
}

const compare = ({ thousandths: one }: Quantity, { thousandths: other }: Quantity): bigint =>
  BigInt(one > other) - BigInt(one < other)

const isInteger = ({ thousandths }: Quantity): boolean =>
  thousandths % 1000n === 0n && BigInt.asIntN(64, thousandths / 1000n) === thousandths / 1000n

function asInteger(quantity: Quantity): bigint {
  if (!isInteger(quantity)) throw new BadArgument('asInteger() got a quantity that is no integer')
  return quantity.thousandths / 1000n
}

const DEEPEST_JSON = 32

/** The library walks a plain object's keys, and a value's depth, on every use. */
function withMaps(value: unknown, depth: number): unknown {
  if (depth > DEEPEST_JSON) throw new BadArgument(`json() got more than ${DEEPEST_JSON} levels`)
  if (isList(value)) return value.map((item) => withMaps(item, depth + 1))
  return isRecord(value) ? new Map(Object.entries(value).map(([key, item]) => [key, withMaps(item, depth + 1)])) : value
}

const PARSING_COST = 50

/** `constants` are the quantities that the policy spells out, parsed once. */
export function registerFunctions(
  environment: Environment,
  meter: Meter,
  constants: ReadonlyMap<unknown, bigint>,
): void {
  // A manifest may hold `cpu: 2`, which a cluster stores as text.
  const parsed = (value: unknown): bigint | undefined => {
    meter.spend(PARSING_COST + (typeof value === 'string' ? value.length / 8 : 0))
    return constants.get(value) ?? (typeof value === 'object' ? undefined : parseQuantity(String(value)))
  }
  const json = (bytes: Uint8Array): unknown => {
    meter.spend(2 * bytes.length)
    return withMaps(JSON.parse(new TextDecoder().decode(bytes)), 0)
  }
  environment
    .registerFunction('bytes._json(): map', json)
    .registerType('Quantity', { ctor: Quantity, fields: {} })
    .registerFunction('quantity(dyn): Quantity', (value: unknown) => new Quantity(parsed(value)))
    .registerFunction('isQuantity(dyn): bool', (value: unknown) => parsed(value) !== undefined)
    .registerFunction('Quantity.compareTo(Quantity): int', compare)
    .registerFunction('Quantity.isLessThan(Quantity): bool', (a: Quantity, b: Quantity) => compare(a, b) < 0n)
    .registerFunction('Quantity.isGreaterThan(Quantity): bool', (a: Quantity, b: Quantity) => compare(a, b) > 0n)
    .registerFunction('Quantity.isInteger(): bool', isInteger)
    .registerFunction('Quantity.asInteger(): int', asInteger)
    .registerFunction(
      'Quantity.asApproximateFloat(): double',
      ({ thousandths }: Quantity) => Number(thousandths) / 1000,
    )
    .registerOperator('Quantity == Quantity', (a: Quantity, b: Quantity) => compare(a, b) === 0n)
}
