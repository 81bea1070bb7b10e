// Fuzzes the parsers for cost that outgrows the input. Linear work takes ten times as long on ten times the text, and quadratic a hundred.
import fc from 'fast-check'
import { FUZZ_TARGETS, type FuzzTarget } from './fuzz-targets.js'
import { expectThat, type Run, row, shown, table } from './measure.js'

/** Just within the limit of an inline Dockerfile. */
const LONG = 58_000
/** Leaves room for the collector, which has more to copy in a larger heap. */
const MOST_GROWTH = 40
/** Below this many milliseconds, a ratio is noise. */
const NEGLIGIBLE = 25

/** Two runs of repeats, between three fixed parts. */
type Shape = [head: string, first: string, middle: string, second: string, tail: string]

/** In sixes, so that a unit's quotes pair up alike at every length, and the long text is read as the short one is. */
const repeated = (unit: string, length: number): string => unit.repeat(6 * Math.floor(length / unit.length / 6))

const textOf = ([head, first, middle, second, tail]: Shape, length: number): string =>
  head + repeated(first, length / 2) + middle + repeated(second, length / 2) + tail

/** Processor time, which other programs disturb less than the clock's. The least of some tries. */
function costOf({ parse }: FuzzTarget, text: string, tries: number): number {
  const once = (): number => {
    const start = process.cpuUsage()
    parse(text)
    const { user, system } = process.cpuUsage(start)
    return (user + system) / 1000
  }
  return Math.min(...Array.from({ length: tries }, once))
}

interface Measure {
  cost: number
  growth: number
}

function measured(target: FuzzTarget, shape: Shape, tries: number): Measure {
  const cost = costOf(target, textOf(shape, LONG), tries)
  return { cost, growth: cost / Math.max(costOf(target, textOf(shape, LONG / 10), tries), 0.01) }
}

const isLinear = ({ cost, growth }: Measure): boolean => cost < NEGLIGIBLE || growth < MOST_GROWTH

export async function parsers({ isQuick }: Run): Promise<void> {
  const numRuns = Number(process.env.PROPERTY_RUNS ?? (isQuick ? 5 : 500))
  table(`${numRuns} seeded shapes`, `the costliest at ${shown(LONG)} characters, ms`, 'times its cost at a tenth')
  for (const [name, target] of Object.entries(FUZZ_TARGETS)) {
    const part = (minLength: number): fc.Arbitrary<string> =>
      fc.array(fc.constantFrom(...target.pieces), { minLength, maxLength: 3 }).map((pieces) => pieces.join(''))
    let worst = { cost: 0, growth: 0 }
    for (const shape of fc.sample(fc.tuple(part(0), part(1), part(0), part(1), part(0)), { seed: 20261223, numRuns })) {
      if (costOf(target, textOf(shape, LONG), 1) < Math.min(worst.cost, NEGLIGIBLE)) continue
      // A pause of the machine or of the collector passes, and a fault does not.
      const first = measured(target, shape, 2)
      const { cost, growth } = isLinear(first) ? first : measured(target, shape, 15)
      expectThat(
        isLinear({ cost, growth }),
        `the cost of ${name} is linear on ${JSON.stringify(shape)}: ${shown(cost)} ms`,
      )
      if (cost > worst.cost) worst = { cost, growth }
    }
    row(name, worst.cost, worst.growth)
  }
}
