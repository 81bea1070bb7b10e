// A finding's identity as a baseline stores it: with nothing in it that could give a secret away.
import { isRecord, textOf } from '../common/json.js'
import { childOf, formatPath, type Path, valueAt } from '../common/path.js'
import { withoutSecrets } from '../common/secrets.js'
import { shortened } from '../common/text.js'
import type { Problem } from '../model/problem.js'

export interface StoredIdentity {
  /** The field, with names in place of indexes: `spec.strategy.dockerStrategy.volumes[token].name`. */
  item: string
  /** What tells it from the object's other findings of its rule. Stored baselines hold its digest: never change its form. */
  mark: string
}

const NAMING_FIELDS: Path[] = [
  ['name'],
  ['secret', 'name'],
  ['configMap', 'name'],
  ['from', 'name'],
  ['destinationPath'],
  ['sourcePath'],
  ['key'],
  ['type'],
]
const SECRET_FIELDS = /^(secret|value|env|buildArgs|annotations|data|stringData)$/i
const LONGEST_VALUE = 256
/** Too short for any shape of secret, as nearly all keys are. */
const PLAIN_WORD = /^\w{0,14}$/

/** Even a digest would let a short password be guessed. */
const harmless = (text: string): string => (PLAIN_WORD.test(text) ? text : withoutSecrets(text).replace(/=\S+/g, '='))

function nameOfItem(item: unknown): string {
  const name = isRecord(item) ? NAMING_FIELDS.map((path) => textOf(valueAt(item, path))).find(Boolean) : undefined
  return harmless(shortened(name ?? '', LONGEST_VALUE))
}

function itemAt(object: unknown, path: Path): string {
  let value = object
  const steps = path.map((step) => {
    value = childOf(value, step)
    if (typeof step === 'number') return `[${nameOfItem(value)}]`
    const key = formatPath([harmless(step)])
    return key.startsWith('[') ? key : `.${key}`
  })
  return steps.join('').replace(/^\./, '')
}

/** A whole Dockerfile or script is left out, since an edit elsewhere in it makes no new fault. */
function tellingValue(object: unknown, { path, atKey }: Pick<Problem, 'path' | 'atKey'>): string {
  const value = valueAt(object, path)
  if (atKey || value === undefined || typeof value === 'object') return ''
  if (path.some((step) => step === 'dockerfile' || step === 'script')) return ''
  const text = String(value)
  const isSecret = path.at(-1) !== 'name' && path.slice(-3).some((step) => SECRET_FIELDS.test(String(step)))
  return isSecret || text.length > LONGEST_VALUE || text.includes('\n') ? '' : harmless(text)
}

export function storedIdentityOf(problem: Pick<Problem, 'path' | 'atKey' | 'key'>, object: unknown): StoredIdentity {
  const item = itemAt(object, problem.path)
  const { key } = problem
  return {
    item,
    mark: key === undefined ? `${item}\n${tellingValue(object, problem)}` : harmless(key),
  }
}
