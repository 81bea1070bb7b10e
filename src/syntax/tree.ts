// YAML and JSON as one tree, in which every node has its value and its place in the text.
import { isRecord, type JsonRecord, setOwn } from '../common/json.js'
import type { Path } from '../common/path.js'

export const DEEPEST_LEVEL = 200

/** Why a text cannot be read, and where. */
export class SyntaxFault extends Error {
  readonly offset: number
  readonly isLimit: boolean

  constructor(message: string, offset: number, isLimit = false) {
    super(message)
    this.offset = offset
    this.isLimit = isLimit
  }
}

export const tooDeep = (offset: number): SyntaxFault =>
  new SyntaxFault(`it nests deeper than the limit of ${DEEPEST_LEVEL} levels`, offset, true)

interface Placed {
  start: number
  /** Whether an alias elsewhere stands for it. */
  isShared?: boolean
}

export interface ScalarNode extends Placed {
  kind: 'plain' | 'quoted' | 'block'
  end: number
  value: unknown
}

export interface AliasNode extends Placed {
  kind: 'alias'
  end: number
  value: unknown
  target: Node
}

export interface MapEntry {
  name: string
  key: ScalarNode | AliasNode
  node: Node
}

export interface MapNode extends Placed {
  kind: 'map'
  isFlow: boolean
  entries: MapEntry[]
  value: JsonRecord
}

export interface ListNode extends Placed {
  kind: 'list'
  isFlow: boolean
  items: Node[]
  value: unknown[]
}

export type Node = ScalarNode | AliasNode | MapNode | ListNode

export interface Document {
  value: unknown
  /** False where no map can have a key twice. */
  mayRepeatKeys: boolean
  root(): Node
}

export const isMerge = ({ name, key }: MapEntry): boolean => name === '<<' && key.kind === 'plain'

export const resolved = (node: Node): Node => (node.kind === 'alias' ? node.target : node)

/** The maps that a merge key names, the weakest first. */
function mergedMaps(node: Node): Node[] {
  const target = resolved(node)
  return target.kind === 'list' ? target.items.map(resolved).reverse() : [target]
}

/** Adds an entry as kubectl does: the last value wins, and a merge overrides the keys before it. Says if it repeats a key. */
export function addEntry(map: MapNode, entry: MapEntry): boolean {
  map.entries.push(entry)
  if (!isMerge(entry)) {
    const isRepeat = Object.hasOwn(map.value, entry.name)
    setOwn(map.value, entry.name, entry.node.value)
    return isRepeat
  }
  for (const { value } of mergedMaps(entry.node)) {
    if (!isRecord(value)) throw new SyntaxFault('a merge key needs a map, or a list of maps', entry.key.start)
    for (const name of Object.keys(value)) setOwn(map.value, name, value[name])
  }
  return false
}

/** The entry that gives a map's key its value. */
export function entryOf(map: Node, name: string): MapEntry | undefined {
  if (map.kind !== 'map' || !Object.hasOwn(map.value, name)) return undefined
  for (let index = map.entries.length - 1; index >= 0; index--) {
    const entry = map.entries[index]
    if (entry && !isMerge(entry) && entry.name === name) return entry
    const source =
      entry &&
      isMerge(entry) &&
      mergedMaps(entry.node).findLast(({ value }) => isRecord(value) && Object.hasOwn(value, name))
    if (source) return entryOf(source, name)
  }
  return undefined
}

export interface NodeMatch {
  node: Node
  key: Node | undefined
  /** False where the path leads to nothing, and this is the last thing on its way. */
  isExact: boolean
}

export function locate(root: Node, path: Path): NodeMatch {
  let place: NodeMatch = { node: root, key: undefined, isExact: true }
  for (const step of path) {
    const parent = resolved(place.node)
    const entry = typeof step === 'string' ? entryOf(parent, step) : undefined
    const node = entry?.node ?? (parent.kind === 'list' && typeof step === 'number' ? parent.items[step] : undefined)
    if (!node) return { ...place, isExact: false }
    place = { node, key: entry?.key, isExact: true }
  }
  return place
}

/** Where a finding points: at a value on the key's own line, and otherwise at the key. */
export function spanOfMatch({ node, key, isExact }: NodeMatch, atKey = false): { start: number; end: number } {
  const isInline = (node.kind === 'plain' && node.end > node.start) || node.kind === 'quoted' || node.kind === 'alias'
  const shown = key && (atKey || !isExact || !isInline) ? key : node
  return { start: shown.start, end: 'end' in shown ? shown.end : shown.start }
}

export const offsetOf = (match: NodeMatch, atKey = false): number => spanOfMatch(match, atKey).start
