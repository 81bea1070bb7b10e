// Builds the tree from js-yaml's events, with kubectl's meaning and bounded aliases.
import { COLLECTION_STYLE, EVENT_ID, type Event, SCALAR_STYLE, type ScalarEvent } from 'js-yaml'
import { resolvePlain } from './scalars.js'
import {
  addEntry,
  DEEPEST_LEVEL,
  type Document,
  type ListNode,
  type MapNode,
  type Node,
  type ScalarNode,
  SyntaxFault,
  tooDeep,
} from './tree.js'
import { eventsOf, scalarText } from './yaml-events.js'

/** How many values a file's aliases may stand for in all. Each 64 characters of a text count as one more. */
const MOST_ALIASED_VALUES = 2_000_000

interface Anchor {
  node: Node
  weight: number
  height: number
}

const TAG_TYPES: Record<string, string> = {
  '!!int': 'number',
  '!!float': 'number',
  '!!bool': 'boolean',
  '!!null': 'object',
}

/** `!!binary` for `!<tag:yaml.org,2002:binary>`, for `!!b%69nary`, and for a handle that a %TAG directive defines. */
function shortTag(tag: string, prefixes: Map<string, string>): string {
  const handle = /^!([\w-]*!)?/.exec(tag)?.[0] ?? ''
  const full = tag.startsWith('!<') ? tag.slice(2, -1) : (prefixes.get(handle) ?? handle) + tag.slice(handle.length)
  return full
    .replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/^tag:yaml\.org,2002:/, '!!')
}

class Composer {
  readonly #text: string
  readonly #events: Event[]
  readonly #anchors = new Map<string, Anchor>()
  readonly #tagPrefixes = new Map<string, string>()
  #index = 0
  /** The end of the last thing read, where an empty value is taken to be. */
  #offset = 0
  #weight = 0
  #aliasedWeight = 0
  #deepest = 0
  #repeatsKeys = false

  constructor(text: string, events: Event[]) {
    this.#text = text
    this.#events = events
  }

  documents(): Document[] {
    const documents: Document[] = []
    for (
      let start = this.#events[this.#index++];
      start?.type === EVENT_ID.DOCUMENT;
      start = this.#events[this.#index++]
    ) {
      this.#tagPrefixes.clear()
      for (const each of start.directives) if (each.kind === 'tag') this.#tagPrefixes.set(each.handle, each.prefix)
      this.#anchors.clear()
      this.#repeatsKeys = false
      const root = this.#node(0)
      if (!root) continue
      documents.push({ value: root.value, mayRepeatKeys: this.#repeatsKeys, root: () => root })
      this.#index++
    }
    return documents
  }

  /** The next node, or undefined at the end of a collection. */
  #node(level: number): Node | undefined {
    const event = this.#events[this.#index++]
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return undefined
    if (event.type === EVENT_ID.ALIAS) return this.#alias(event.anchorStart, event.anchorEnd, level)
    // An alias before a colon was respelt as a plain scalar.
    if (event.type === EVENT_ID.SCALAR && event.style === SCALAR_STYLE.PLAIN && this.#text[event.valueStart] === '*')
      return this.#alias(event.valueStart + 1, event.valueEnd, level)
    const [weightBefore, deepestBefore] = [this.#weight++, this.#deepest]
    this.#deepest = level
    let node: Node
    if (event.type === EVENT_ID.SCALAR) node = this.#scalar(event)
    else {
      if (level >= DEEPEST_LEVEL) throw tooDeep(event.start)
      this.#offset = event.start
      this.#deepest = level + 1
      const isFlow = event.style === COLLECTION_STYLE.FLOW
      node =
        event.type === EVENT_ID.MAPPING
          ? this.#map(event.start, isFlow, level + 1)
          : this.#list(event.start, isFlow, level + 1)
    }
    if (event.anchorStart >= 0) {
      const anchor = { node, weight: this.#weight - weightBefore, height: this.#deepest - level }
      this.#anchors.set(this.#text.slice(event.anchorStart, event.anchorEnd), anchor)
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore)
    return node
  }

  #alias(nameStart: number, end: number, level: number): Node {
    const start = nameStart - 1
    const anchor = this.#anchors.get(this.#text.slice(nameStart, end))
    if (!anchor) throw new SyntaxFault('this alias names no anchor that ends before it', start)
    this.#weight += anchor.weight
    this.#aliasedWeight += anchor.weight
    this.#deepest = Math.max(this.#deepest, level + anchor.height)
    if (this.#deepest > DEEPEST_LEVEL) throw tooDeep(start)
    if (this.#aliasedWeight > MOST_ALIASED_VALUES) {
      throw new SyntaxFault(`its aliases expand beyond the limit of ${MOST_ALIASED_VALUES} values`, start, true)
    }
    anchor.node.isShared = true
    this.#offset = end
    return { kind: 'alias', start, end, value: anchor.node.value, target: anchor.node }
  }

  #scalar(event: ScalarEvent): ScalarNode {
    const { valueStart, valueEnd, style } = event
    const text = scalarText(this.#text, event)
    const isQuoted = style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED
    const kind = style === SCALAR_STYLE.PLAIN ? 'plain' : isQuoted ? 'quoted' : 'block'
    const start = valueStart < 0 ? this.#offset : valueStart - Number(isQuoted)
    const end = valueStart < 0 ? start : valueEnd + Number(isQuoted)
    let value: unknown = text
    if (event.tagStart >= 0)
      value = this.#tagged(text, shortTag(this.#text.slice(event.tagStart, event.tagEnd), this.#tagPrefixes), start)
    else if (kind === 'plain') value = resolvePlain(text)
    if (Number.isNaN(value)) throw new SyntaxFault(`kubectl refuses ${text}, which JSON cannot hold; quote it`, start)
    this.#offset = end
    this.#weight += text.length >> 6
    return { kind, start, end, value }
  }

  #tagged(text: string, tag: string, start: number): unknown {
    if (tag === '!!binary') return Buffer.from(text, 'base64').toString()
    const type = TAG_TYPES[tag]
    const value = type ? resolvePlain(text) : text
    if (type && typeof value !== type) throw new SyntaxFault(`the value does not fit the tag ${tag}`, start)
    return value
  }

  #list(start: number, isFlow: boolean, level: number): ListNode {
    const list: ListNode = { kind: 'list', start, isFlow, items: [], value: [] }
    for (let item = this.#node(level); item; item = this.#node(level)) {
      list.items.push(item)
      list.value.push(item.value)
    }
    return list
  }

  #map(start: number, isFlow: boolean, level: number): MapNode {
    const map: MapNode = { kind: 'map', start, isFlow, entries: [], value: {} }
    for (let key = this.#node(level); key; key = this.#node(level)) {
      if (key.kind === 'map' || key.kind === 'list' || typeof key.value === 'object') {
        throw new SyntaxFault('a key must be a string, a number or a boolean', key.start)
      }
      const node = this.#node(level)
      if (node && addEntry(map, { name: String(key.value), key, node })) this.#repeatsKeys = true
    }
    return map
  }
}

export const parseYaml = (text: string): Document[] => new Composer(text, eventsOf(text)).documents()
