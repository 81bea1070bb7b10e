// What edits mean, apart from any text. A rewritten file must parse to exactly this.
import { isList, isRecord, listOf, recordOf } from '../common/json.js'
import { childOf, type Path, valueAt } from '../common/path.js'
import { type Content, type Edit, FileMode, Moved } from '../model/fix.js'

const GONE = Symbol('removed')

function plainValue(content: Content, object: unknown): unknown {
  if (content instanceof Moved) return valueAt(object, content.from)
  if (content instanceof FileMode) return content.bits
  if (typeof content === 'string') return content
  if (isList(content)) return content.map((item) => plainValue(item, object))
  return Object.fromEntries(Object.entries(content).map(([key, item]) => [key, plainValue(item, object)]))
}

function withValue(parent: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value
  const child = withValue(childOf(parent, step), rest, value)
  return typeof step === 'number' ? listOf(parent).with(step, child) : { ...recordOf(parent), [step]: child }
}

function swept(value: unknown): unknown {
  if (isList(value)) return value.filter((item) => item !== GONE).map(swept)
  if (!isRecord(value)) return value
  return Object.fromEntries(Object.entries(value).flatMap(([key, item]) => (item === GONE ? [] : [[key, swept(item)]])))
}

export function applyEdits(object: unknown, edits: Edit[]): unknown {
  let result = object
  for (const edit of edits) {
    const { path } = edit
    if (edit.op === 'set') result = withValue(result, path, plainValue(edit.value, object))
    else if (edit.op === 'append')
      result = withValue(result, path, listOf(valueAt(result, path)).concat(plainValue(edit.items, object)))
    else result = withValue(result, path, GONE)
    if (edit.op === 'rename') result = withValue(result, [...path.slice(0, -1), edit.key], valueAt(object, path))
    if (edit.op === 'replace')
      result = withValue(result, [...path.slice(0, -1), edit.key], plainValue(edit.value, object))
  }
  return swept(result)
}
