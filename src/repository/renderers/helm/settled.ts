// Filling a chart's blank values must not hide what `helm template` shows without them.
import { isList, isRecord, recordOf } from '../../../common/json.js'
import { childOf, formatPath, type Path, valueAt } from '../../../common/path.js'
import type { FoundObject } from '../../objects.js'
import { type Blank, markOf } from './blanks.js'

/** These may stay blank, and the source is read only where they are known. */
const SOURCE_FIELDS: Path[] = [
  ['spec', 'source', 'git', 'ref'],
  ['spec', 'source', 'contextDir'],
  ['spec', 'strategy', 'dockerStrategy', 'dockerfilePath'],
]
const MARK = /__[A-Z]\w{0,39}?__/g

/** Gives a field a known value, or with `undefined` removes it. */
function settle(object: FoundObject, path: Path, value: unknown): void {
  const [parent, key] = [valueAt(object.value, path.slice(0, -1)), String(path.at(-1))]
  if (!isRecord(parent)) return
  if (value === undefined) delete parent[key]
  else parent[key] = value
  object.unknown = object.unknown.filter((other) => formatPath(other) !== formatPath(path))
}

/** A blank ref is the default branch, and a blank folder the top one. `optional` are the blanks that were filled. */
export function leaveSourceBlank(object: FoundObject, optional: Blank[]): void {
  const blanks: unknown[] = [null, '', ...optional.map(({ path }) => markOf(path))]
  for (const path of SOURCE_FIELDS) if (blanks.includes(valueAt(object.value, path))) settle(object, path, '')
}

/** `filled`, with each value that the chart chose by itself in `plain`, such as a default. `kept` gains their fields. */
function withSettled(plain: unknown, filled: unknown, path: Path, kept: Set<string>): unknown {
  const inner = (step: string | number): unknown =>
    withSettled(childOf(plain, step), childOf(filled, step), [...path, step], kept)
  if (isList(plain) && isList(filled))
    return plain.length === filled.length ? filled.map((_, index) => inner(index)) : filled
  if (isRecord(plain) && isRecord(filled))
    return Object.fromEntries(Object.keys(filled).map((key) => [key, inner(key)]))
  const isChosen = plain !== undefined && typeof plain !== 'object' && plain !== ''
  // In `shop:__TAG__`, the blank is only a gap in the same text.
  if (!isChosen || typeof filled !== 'string' || filled.replace(MARK, '') === String(plain).replace(MARK, ''))
    return filled
  if (!filled.match(MARK)) return filled
  kept.add(formatPath(path))
  return plain
}

/** The alternative has every switch filled. It may cure what a blank causes, but may not make unknown what was known. */
export function keepSettledValues({ value, unknown, alternative }: FoundObject): void {
  if (!alternative) return
  const kept = new Set<string>()
  alternative.value = recordOf(withSettled(value, alternative.value, [], kept))
  const open = new Set(unknown.map(formatPath))
  alternative.unknown = alternative.unknown.filter((path) => !kept.has(formatPath(path)) || open.has(formatPath(path)))
  for (const path of SOURCE_FIELDS) if (!open.has(formatPath(path))) settle(alternative, path, valueAt(value, path))
}
