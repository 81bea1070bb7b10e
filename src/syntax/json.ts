// JSON, one value after another, with positions.
import { parseJson } from '../common/json.js'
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

const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y
const [QUOTE, BACKSLASH, SPACE] = [0x22, 0x5c, 0x20]

class Scanner {
  readonly #text: string
  #offset = 0
  #repeatsKeys = false

  constructor(text: string) {
    this.#text = text
  }

  documents(): Document[] {
    const documents: Document[] = []
    while (this.#next() !== '') {
      this.#repeatsKeys = false
      const root = this.#node(0)
      documents.push({ value: root.value, mayRepeatKeys: this.#repeatsKeys, root: () => root })
    }
    return documents
  }

  /** Skips white space, and returns the character there. */
  #next(): string {
    const text = this.#text
    let offset = this.#offset
    for (let code = text.charCodeAt(offset); code === SPACE || code === 10 || code === 13 || code === 9; )
      code = text.charCodeAt(++offset)
    this.#offset = offset
    return text.charAt(offset)
  }

  #take(character: string): boolean {
    const found = this.#next() === character
    if (found) this.#offset++
    return found
  }

  #expected(what: string): SyntaxFault {
    return new SyntaxFault(
      this.#next() ? `JSON needs ${what} here` : `the JSON ends where it needs ${what}`,
      this.#offset,
    )
  }

  #node(level: number): Node {
    const first = this.#next()
    if (first === '"') return this.#string()
    const start = this.#offset
    if (first === '{' || first === '[') {
      if (level >= DEEPEST_LEVEL) throw tooDeep(start)
      this.#offset++
      return first === '{' ? this.#map(start, level + 1) : this.#list(start, level + 1)
    }
    LITERAL.lastIndex = start
    if (!LITERAL.test(this.#text)) throw this.#expected('a value')
    this.#offset = LITERAL.lastIndex
    return { kind: 'plain', start, end: this.#offset, value: JSON.parse(this.#text.slice(start, this.#offset)) }
  }

  #string(): ScalarNode {
    const [text, start] = [this.#text, this.#offset]
    let hasEscapes = false
    let end = start + 1
    for (let code = text.charCodeAt(end++); code !== QUOTE; code = text.charCodeAt(end++)) {
      if (!(code >= SPACE))
        throw new SyntaxFault(
          'a string is not closed on its line, or holds a control character',
          Math.min(end - 1, text.length),
        )
      if (code !== BACKSLASH) continue
      hasEscapes = true
      end++
    }
    const value = hasEscapes ? parseJson(text.slice(start, end)) : text.slice(start + 1, end - 1)
    if (value === undefined) throw new SyntaxFault('a string has an invalid escape', start)
    this.#offset = end
    return { kind: 'quoted', start, end, value }
  }

  #list(start: number, level: number): ListNode {
    const list: ListNode = { kind: 'list', start, isFlow: true, items: [], value: [] }
    if (this.#take(']')) return list
    do {
      const item = this.#node(level)
      list.items.push(item)
      list.value.push(item.value)
    } while (this.#take(','))
    if (!this.#take(']')) throw this.#expected('"," or "]"')
    return list
  }

  #map(start: number, level: number): MapNode {
    const map: MapNode = { kind: 'map', start, isFlow: true, entries: [], value: {} }
    if (this.#take('}')) return map
    do {
      if (this.#next() !== '"') throw this.#expected('a key in double quotes')
      const key = this.#string()
      if (!this.#take(':')) throw this.#expected('":"')
      if (addEntry(map, { name: String(key.value), key, node: this.#node(level) })) this.#repeatsKeys = true
    } while (this.#take(','))
    if (!this.#take('}')) throw this.#expected('"," or "}"')
    return map
  }
}

export const parseJsonStream = (text: string): Document[] => new Scanner(text).documents()
