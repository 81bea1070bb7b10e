// What JavaScript hands the library, which no compiler has checked. A gate that is misused must not pass in silence.
import { fileURLToPath } from 'node:url'
import { BuildgateError } from '../common/errors.js'
import { isList, isRecord, recordOf, textOf, typeName } from '../common/json.js'
import { likelySpelling } from '../common/suggest.js'

function refuse(what: string, wanted: string, value: unknown): never {
  throw new BuildgateError(`${what} takes ${wanted}, not ${value === undefined ? 'undefined' : typeName(value)}`)
}

const isText = (value: unknown): value is string => typeof value === 'string'
const isPolicy = (value: unknown): boolean => isRecord(recordOf(value).settings) && isList(recordOf(value).namespaces)
const isScalar = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value)
const isPlain = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object Object]'

type Expectation = [wanted: string, fits: (value: unknown) => boolean]

const TEXT: Expectation = ['a string', isText]
const TEXTS: Expectation = ['a list of strings', (value) => isList(value) && value.every(isText)]
const SWITCH: Expectation = ['true or false', (value) => typeof value === 'boolean']
const TABLE: Expectation = [
  'an object of strings',
  (value) => isPlain(value) && Object.values(recordOf(value)).every(isScalar),
]

const OPTIONS = new Map<string, Expectation>([
  ['policy', ['the `policy` that loadPolicy(file) returns', isPolicy]],
  ['namespace', TEXT],
  ['namespaceLabels', TABLE],
  ['namespaceAnnotations', TABLE],
  [
    'now',
    ['milliseconds since 1970', (value) => (isScalar(value) || value instanceof Date) && !Number.isNaN(Number(value))],
  ],
  ['oldObject', ['an object', isRecord]],
  ['parameters', TABLE],
  ['ignore', TEXTS],
  ['values', TEXTS],
  ['strategies', TEXTS],
  ['render', SWITCH],
  ['renderTimeout', ['seconds, from 1 to 3600', (value) => typeof value === 'number' && value >= 1 && value <= 3600]],
  ['sourceRoot', TEXT],
  [
    'sources',
    ['an object of folders by URL', (value) => isPlain(value) && Object.values(recordOf(value)).every(isText)],
  ],
  ['targetBranch', TEXT],
  ['baseline', TEXT],
  ['writeBaseline', TEXT],
  ['quiet', SWITCH],
  ['fix', SWITCH],
])

/** The options that are set. Keys of the caller's own pass, unless they look like slips. */
export function optionsOf<T extends object>(caller: string, options: T | undefined): Partial<T> {
  // `objects.map(validate)` passes an index.
  if (options === undefined || options === null || typeof options === 'number') return {}
  if (isPolicy(options)) throw new BuildgateError(`${caller} takes a policy inside its options: write { policy }`)
  if (!isPlain(options)) refuse(caller, 'its options as an object', options)
  const given: Partial<T> = {}
  for (const key in options) {
    const [value, kind] = [options[key], OPTIONS.get(key)]
    const meant = !kind && key.length > 3 && likelySpelling(key, OPTIONS.keys())
    if (meant) throw new BuildgateError(`${caller} has no option ${key}; did you mean ${meant}?`)
    if (!kind || value === undefined || value === null) continue
    if (!kind[1](value)) refuse(`${caller}'s option ${key}`, kind[0], value)
    given[key] = value
  }
  return given
}

/** The kinds whose builds would pass unread, and what to do instead. */
const WRAPPERS: [kind: RegExp, key: string, remedy: string][] = [
  [/^(|List|BuildConfigList|BuildList|PodList)$/, 'items', 'pass each of its items, or its file to check'],
  [/^Template$/, 'objects', 'pass its file to check, which fills in the parameters'],
  [/^AdmissionReview$/, 'request', 'pass it to review'],
]

/** The kind of one object. `null` is what YAML readers make of an empty document. */
export function kindOf(caller: string, object: unknown): string {
  if (object !== null && !isPlain(object)) refuse(caller, 'one parsed object', object)
  const kind = textOf(recordOf(object).kind)
  const remedy = WRAPPERS.find(([pattern, key]) => pattern.test(kind) && key in recordOf(object))?.[2]
  if (remedy) throw new BuildgateError(`${caller} takes one object, and this ${kind || 'List'} holds others: ${remedy}`)
  return kind
}

export function pathOf(caller: string, path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path)
  return isText(path) ? path : refuse(caller, 'a path as a string', path)
}

export function pathsOf(paths: Iterable<unknown> | undefined): string[] {
  // Letter by letter, "." and "-" mean what they seem to.
  if (isText(paths) && paths.length !== 1) throw new BuildgateError('check takes a list of paths: write check([path])')
  if (!paths?.[Symbol.iterator]) return refuse('check', 'a list of paths', paths)
  return [...paths].map((path) => pathOf('check', path))
}
