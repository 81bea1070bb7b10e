import { isList, isRecord } from '../common/json.js'
import { childOf, type Path, toPointer, valueAt } from '../common/path.js'

/** An operation of RFC 6902. */
export type PatchOperation = { op: 'add' | 'replace'; path: string; value: unknown } | { op: 'remove'; path: string }

/** Sets a field, making the maps that lead to it: the API server fails a patch whose parent is absent. */
export function setField(object: unknown, path: Path, value: unknown): PatchOperation {
  let parent = object
  for (const [depth, step] of path.slice(0, -1).entries()) {
    parent = childOf(parent, step)
    if (typeof path[depth + 1] === 'number' || isRecord(parent)) continue
    const nested = path.slice(depth + 1).reduceRight((inner, key) => ({ [key]: inner }), value)
    return { op: 'add', path: toPointer(path.slice(0, depth + 1)), value: nested }
  }
  return { op: 'add', path: toPointer(path), value }
}

export function appendItems(object: unknown, path: Path, items: unknown[]): PatchOperation[] {
  if (items.length === 0) return []
  if (!isList(valueAt(object, path))) return [setField(object, path, items)]
  const end = `${toPointer(path)}/-`
  return items.map((value) => ({ op: 'add', path: end, value }))
}
