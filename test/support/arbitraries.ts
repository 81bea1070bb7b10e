import fc from 'fast-check'
import { bases } from './objects.js'

export const SEED = { seed: 20261221, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) }

export const hostileText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 12 }),
  fc
    .array(fc.constantFrom('a', 'B', '.', '..', '/', '-', ':', '\\', '\n', ' ', 'etc', 'x'.repeat(40), '__proto__'), {
      maxLength: 6,
    })
    .map((parts) => parts.join('')),
)

function* placesIn(value, path = []) {
  yield path
  if (typeof value === 'object' && value !== null)
    for (const key of Object.keys(value)) yield* placesIn(value[key], [...path, key])
}

/** An object with some of its values replaced, removed or renamed. */
export function damaged(object, keep = () => false) {
  const places = [...placesIn(object)].filter((path) => path.length > 0 && !keep(path))
  const edit = fc.record({
    path: fc.constantFrom(...places),
    value: fc.oneof(hostileText, fc.jsonValue({ maxDepth: 2 })),
    action: fc.constantFrom('set', 'set', 'remove', 'volumes', 'hostPath', 'volumeMounts', 'other'),
  })
  return fc.array(edit, { maxLength: 4 }).map((edits) => {
    const copy = structuredClone(object)
    for (const { path, value, action } of edits) {
      const parent = path.slice(0, -1).reduce((inner, key) => inner?.[key], copy)
      if (typeof parent !== 'object' || parent === null) continue
      if (action === 'remove') delete parent[path.at(-1)]
      else parent[action === 'set' ? path.at(-1) : action] = structuredClone(value)
    }
    return JSON.parse(JSON.stringify(copy))
  })
}

export const damagedBuild = fc.oneof(
  ...Object.values(bases()).map((base) => damaged(base, ([key]) => key === 'kind' || key === 'apiVersion')),
)
