// The quick way through JSON: `JSON.parse` gives the values, and positions are found only where they are asked for.
import { isList, isRecord, type JsonRecord, parseJson } from '../common/json.js'
import {
  DEEPEST_LEVEL,
  type Document,
  type Entry,
  type ListNode,
  type MapNode,
  type Node,
  type ScalarNode,
} from './tree.js'

const [SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [0x20, 0x22, 0x2c, 0x3a, 0x5c]
const [OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [0x5b, 0x5d, 0x7b, 0x7d]
const LITERAL = /[-+.\w]+/y

/** Finds its way in a text that is known to be JSON. */
class Outline {
  readonly #text: string
  /** Where the collections that have been stepped over end, by where they start. */
  readonly #ends = new Map<number, number>()

  constructor(text: string) {
    this.#text = text
  }

  /** The node of the first key or value at or after an offset. */
  node(offset: number, value: unknown): Node {
    const start = this.#nextToken(offset)
    if (isList(value)) return new OutlinedList(this, start, value)
    if (isRecord(value)) return new OutlinedMap(this, start, value)
    if (typeof value === 'string') return { kind: 'quoted', start, end: this.#endOfString(start), value }
    LITERAL.lastIndex = start
    LITERAL.test(this.#text)
    return { kind: 'plain', start, end: LITERAL.lastIndex, value }
  }

  key(offset: number): ScalarNode & { value: string } {
    const start = this.#nextToken(offset)
    const end = this.#endOfString(start)
    const written = this.#text.slice(start + 1, end - 1)
    return { kind: 'quoted', start, end, value: written.includes('\\') ? JSON.parse(`"${written}"`) : written }
  }

  endOf(node: Node): number {
    return 'end' in node ? node.end : (this.#ends.get(node.start) ?? this.#stepOver(node.start))
  }

  #nextToken(from: number): number {
    let offset = from
    for (let code = this.#text.charCodeAt(offset); code <= SPACE || code === COMMA || code === COLON; )
      code = this.#text.charCodeAt(++offset)
    return offset
  }

  #endOfString(start: number): number {
    const text = this.#text
    for (let quote = text.indexOf('"', start + 1); ; quote = text.indexOf('"', quote + 1)) {
      let backslashes = 0
      while (text.charCodeAt(quote - backslashes - 1) === BACKSLASH) backslashes++
      if (backslashes % 2 === 0) return quote + 1
    }
  }

  #stepOver(start: number): number {
    const text = this.#text
    const open = [start]
    let offset = start + 1
    while (open.length > 0) {
      let code = text.charCodeAt(offset++)
      while (code <= SPACE) code = text.charCodeAt(offset++)
      if (code === QUOTE) offset = this.#endOfString(offset - 1)
      else if (code === OPEN_MAP || code === OPEN_LIST) open.push(offset - 1)
      else if (code === CLOSE_MAP || code === CLOSE_LIST) this.#remember(open.pop() ?? 0, offset)
    }
    return offset
  }

  /** A short collection is quicker to step over again. */
  #remember(start: number, end: number): void {
    if (end - start > 512) this.#ends.set(start, end)
  }
}

class Outlined<Value> {
  readonly isFlow = true
  readonly start: number
  readonly value: Value
  protected readonly outline: Outline

  constructor(outline: Outline, start: number, value: Value) {
    this.outline = outline
    this.start = start
    this.value = value
  }
}

class OutlinedList extends Outlined<unknown[]> implements ListNode {
  readonly kind = 'list'
  #items: Node[] | undefined

  get items(): Node[] {
    let last: Node | undefined
    this.#items ??= this.value.map((item) => {
      last = this.outline.node(last ? this.outline.endOf(last) : this.start + 1, item)
      return last
    })
    return this.#items
  }
}

class OutlinedMap extends Outlined<JsonRecord> implements MapNode {
  readonly kind = 'map'
  #entries: Entry[] | undefined

  get entries(): Entry[] {
    let last: Node | undefined
    // Only their number is taken from the value, which sorts keys that look like numbers.
    this.#entries ??= Object.keys(this.value).map(() => {
      const key = this.outline.key(last ? this.outline.endOf(last) : this.start + 1)
      last = this.outline.node(key.end, this.value[key.value])
      return { name: key.value, key, node: last }
    })
    return this.#entries
  }
}

/** NaN for a value that nests too deep. */
function keysIn(value: unknown, level: number): number {
  if (!isList(value) && !isRecord(value)) return 0
  if (level >= DEEPEST_LEVEL) return Number.NaN
  let count = 0
  if (isList(value)) for (const item of value) count += keysIn(item, level + 1)
  else for (const key in value) count += 1 + keysIn(value[key], level + 1)
  return count
}

/** Counts each colon after a quote that is not plainly escaped, so it may err only on the high side. */
function mostKeysWritten(text: string): number {
  let count = 0
  for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
    let last = colon - 1
    while (text.charCodeAt(last) <= SPACE) last--
    if (text.charCodeAt(last) !== QUOTE) continue
    if (text.charCodeAt(last - 1) !== BACKSLASH || text.charCodeAt(last - 2) === BACKSLASH) count++
  }
  return count
}

/** Undefined unless the text is one map or list, within the limits, with no key repeated. */
export function outlineJson(text: string): Document | undefined {
  const value = parseJson(text)
  if (typeof value !== 'object' || keysIn(value, 0) !== mostKeysWritten(text)) return undefined
  const root = new Outline(text).node(0, value)
  return { value, mayRepeatKeys: false, root: () => root }
}
