// Fuzzes the engine for work that is a long list times a long text or another list, which no limit on either would show.
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { isRecord, type JsonRecord } from '../src/common/json.js'
import { formatPath, type Path, valueAt } from '../src/common/path.js'
import { loadPolicy, mutate, type Policy, validate } from '../src/index.js'
import { MOST_VALUES } from '../src/model/limits.js'
import { asSent, FULL_OBJECTS } from './full-objects.js'
import { atMost, expectThat, type Run, row, table } from './measure.js'
import { times, write } from './workloads.js'

/** Twice this and the lists just fit in the body of an update. */
const LONG = 3_000_000
const FILLERS = ['a', '/a', '.a', '$a', ' ']
/** In milliseconds. A fault of this kind may take hours. */
const PATIENCE = 3000
const MAPS = /^(labels|annotations|nodeSelector|limits|requests|volumeAttributes)$/

function* pathsIn(value: unknown, path: Path = []): Generator<Path> {
  yield path
  if (Array.isArray(value)) for (const [index, item] of value.entries()) yield* pathsIn(item, [...path, index])
  else if (isRecord(value)) for (const [key, item] of Object.entries(value)) yield* pathsIn(item, [...path, key])
}

interface Shape {
  text: Path
  filler: string
  /** The items or entries that are repeated, until the object is full. */
  items: Path[]
  /** Whether the copies differ. */
  isNumbered: boolean
}

function placesIn(object: JsonRecord): { texts: Path[]; items: Path[] } {
  const paths = [...pathsIn(object)].filter((path) => path.length > 1)
  return {
    texts: paths.filter((path) => typeof valueAt(object, path) === 'string'),
    items: paths.filter((path) => typeof path.at(-1) === 'number' || MAPS.test(String(path.at(-2)))),
  }
}

const numbered = (item: unknown, index: number): unknown =>
  JSON.parse(JSON.stringify(item), (key, value) =>
    typeof value === 'string' && key !== 'type' && key !== 'kind' ? `${value}${index}` : value,
  )

function blownUp(base: JsonRecord, { text, filler, items, isNumbered }: Shape): unknown {
  const object: unknown = JSON.parse(JSON.stringify(base))
  for (const item of items) {
    const [original, list] = [valueAt(base, item), valueAt(object, item.slice(0, -1))]
    const count = Math.floor((MOST_VALUES - 400) / items.length / [...pathsIn(original)].length)
    const copies = times(count, (index) => (isNumbered ? numbered(original, index) : original))
    if (Array.isArray(list)) list.push(...copies)
    else Object.assign(Object(list), Object.fromEntries(copies.map((copy, index) => [`${item.at(-1)}${index}`, copy])))
  }
  const long = `${valueAt(base, text)}${filler.repeat(LONG / filler.length)}`
  Object.assign(Object(valueAt(object, text.slice(0, -1))), { [String(text.at(-1))]: long })
  return asSent(object)
}

/** An update is judged twice. Infinity if it was given up. */
function costOf(base: JsonRecord, shape: Shape, policy: Policy): number {
  const [object, oldObject] = [blownUp(base, shape), blownUp(base, shape)]
  const costs = [() => validate(object, { policy, oldObject }), () => mutate(object, { policy })].map((work) => {
    const start = performance.now()
    try {
      runInNewContext('work()', { work }, { timeout: PATIENCE })
    } catch (error) {
      if (performance.now() - start < PATIENCE) throw error
      return Number.POSITIVE_INFINITY
    }
    return performance.now() - start
  })
  return Math.max(...costs)
}

const described = ({ text, filler, items }: Shape): string =>
  `\`${formatPath(text)}\` of "${filler}", times ${items.map((item) => `\`${formatPath(item)}\``).join(' and ')}`

/** Turns on every part of the engine. */
function fullPolicy(run: Run): Policy {
  const defaults = [
    { name: 'ca', source: { type: 'ConfigMap', configMap: { name: 'ca' } }, mounts: [{ destinationPath: '/ca' }] },
  ]
  const policy = {
    apiVersion: 'buildgate.dev/v1',
    kind: 'Policy',
    volumes: { allowedCSIDrivers: ['a'], deniedSecrets: ['*prod*'], deniedDestinations: ['/opt/token/k'], defaults },
    images: { allowedRegistries: ['*.example.com'], blockedRegistries: ['docker.io'] },
    namespaces: [{ match: ['*legacy*'], mode: 'warn' }],
    exemptions: [{ rule: '*', namespace: '*', name: '*old*', reason: 'a', expires: '2999-01-01' }],
    houseRules: [
      { id: 'own-images', expression: 'build.images.all(i, i.registry != "a")', message: 'a' },
      { id: 'own-secrets', expression: 'build.secrets.all(s, s.name != "a")', message: 'a' },
      { id: 'own-volumes', expression: 'build.volumes.all(v, v.name != "a")', message: 'a' },
    ],
  }
  return loadPolicy(write(run, 'full-policy.json', policy)).policy
}

export async function products(run: Run): Promise<void> {
  const numRuns = Number(process.env.PROPERTY_RUNS ?? (run.isQuick ? 1 : 200))
  const policy = fullPolicy(run)
  table(`${numRuns} seeded shapes of`, 'the costliest', 'ms in the engine')
  for (const [title, base] of Object.entries(FULL_OBJECTS)) {
    const { texts, items } = placesIn(base)
    const shapes = fc.record({
      text: fc.constantFrom(...texts),
      filler: fc.constantFrom(...FILLERS),
      items: fc.uniqueArray(fc.constantFrom(...items), { minLength: 1, maxLength: 2 }),
      isNumbered: fc.boolean(),
    })
    let worst = { cost: 0, what: '' }
    for (const shape of fc.sample(shapes, { seed: 20261224, numRuns, unbiased: true })) {
      const cost = costOf(base, shape, policy)
      expectThat(Number.isFinite(cost), `${title} with ${described(shape)} is judged within ${PATIENCE} ms`)
      if (cost > worst.cost) worst = { cost, what: described(shape) }
    }
    row(title, worst.what, atMost(worst.cost, 1000))
  }
}
