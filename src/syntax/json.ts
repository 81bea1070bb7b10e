// JSON, one value after another. `JSON.parse` reads the values, and their places are found only where they are asked for.
import { isList, isRecord, type JsonRecord, parseJson } from '../common/json.js'
import { BACKSLASH, JsonScanner, type JsonSpan, QUOTE, SPACE } from './json-scanner.js'
import { DEEPEST_LEVEL, type Document, type ListNode, type MapEntry, type MapNode, type Node } from './tree.js'

const valueAt = ({ text }: JsonScanner, { start, end }: JsonSpan): unknown => JSON.parse(text.slice(start, end))

function nodeAt(scanner: JsonScanner, { start, end }: JsonSpan, value: unknown): Node {
  if (isList(value)) return new JsonList(scanner, start, value)
  if (isRecord(value)) return new JsonMap(scanner, start, value)
  return { kind: typeof value === 'string' ? 'quoted' : 'plain', start, end, value }
}

class JsonCollection<Value> {
  readonly isFlow = true
  readonly start: number
  readonly value: Value
  protected readonly scanner: JsonScanner

  constructor(scanner: JsonScanner, start: number, value: Value) {
    this.scanner = scanner
    this.start = start
    this.value = value
  }
}

class JsonList extends JsonCollection<unknown[]> implements ListNode {
  readonly kind = 'list'
  #items: Node[] | undefined

  get items(): Node[] {
    this.#items ??= this.scanner.members(this.start).map((item, index) => nodeAt(this.scanner, item, this.value[index]))
    return this.#items
  }
}

class JsonMap extends JsonCollection<JsonRecord> implements MapNode {
  readonly kind = 'map'
  #entries: MapEntry[] | undefined

  get entries(): MapEntry[] {
    this.#entries ??= this.#findEntries()
    return this.#entries
  }

  #findEntries(): MapEntry[] {
    const { scanner } = this
    const members = scanner.members(this.start)
    const names = members.map(({ key }) => String(key && valueAt(scanner, key)))
    const lastUses = new Map(names.map((name, index) => [name, index]))
    return members.map((member, index) => {
      const name = names[index] ?? ''
      const { start, end } = member.key ?? member
      // The map holds only the last value of a repeated key.
      const value = lastUses.get(name) === index ? this.value[name] : valueAt(scanner, member)
      return { name, key: { kind: 'quoted', start, end, value: name }, node: nodeAt(scanner, member, value) }
    })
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

const mayHaveLostKeys = (written: string, value: unknown): boolean => keysIn(value, 0) !== mostKeysWritten(written)

export function parseJsonStream(text: string): Document[] {
  const scanner = new JsonScanner(text)
  const documentAt = (span: JsonSpan, value: unknown, mayRepeatKeys: boolean): Document => {
    const root = nodeAt(scanner, span, value)
    return { value, mayRepeatKeys, root: () => root }
  }
  // Most texts are one value, within the limit on depth and with no key twice. Those need no scan.
  const whole = parseJson(text)
  if (whole !== undefined && !mayHaveLostKeys(text, whole))
    return [documentAt({ start: text.search(/\S/), end: text.trimEnd().length }, whole, false)]
  return scanner.values().map((span) => {
    const value = whole ?? valueAt(scanner, span)
    return documentAt(span, value, mayHaveLostKeys(text.slice(span.start, span.end), value))
  })
}
