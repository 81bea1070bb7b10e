import type { Path } from '../common/path.js'
import { isMerge, type Node } from './tree.js'

export interface Repeat {
  path: Path
  offset: number
}

/** The second and later uses of a key in the maps at most `levels` below a node. Overriding a merged key is not a repeat. */
export function* repeatedKeys(node: Node, levels = Number.POSITIVE_INFINITY, path: Path = []): Generator<Repeat> {
  if (levels < 0) return
  if (node.kind === 'list') {
    for (const [index, item] of node.items.entries()) yield* repeatedKeys(item, levels - 1, [...path, index])
  }
  if (node.kind !== 'map') return
  const seen = new Set<string>()
  for (const entry of node.entries) {
    if (isMerge(entry)) continue
    if (seen.has(entry.name)) yield { path: [...path, entry.name], offset: entry.key.start }
    seen.add(entry.name)
    yield* repeatedKeys(entry.node, levels - 1, [...path, entry.name])
  }
}
