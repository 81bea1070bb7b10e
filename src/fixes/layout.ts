// Where the parts of a tree begin and end in its text, beyond what the parser records.
import type { Path } from '../common/path.js'
import { isMerge, type ListNode, type MapEntry, type MapNode, type Node } from '../syntax/tree.js'

/** An edit cannot be made safely in this text. The message says why. */
export class Unfixable extends Error {}

export type Collection = MapNode | ListNode
export type Range = [start: number, end: number]

/** An entry of a map, from its key, or an item of a list, from its dash. */
export interface Member {
  parent: Collection
  index: number
  node: Node
  entry: MapEntry | undefined
  start: number
  end: number
}

const SHARED = 'it is shared through a YAML anchor, so other objects might change too'

export const isCollection = (node: Node): node is Collection => node.kind === 'map' || node.kind === 'list'

export const childrenOf = (node: Node): Node[] =>
  node.kind === 'map'
    ? node.entries.flatMap((entry) => [entry.key, entry.node])
    : node.kind === 'list'
      ? node.items
      : []

export const sizeOf = (parent: Collection): number => (parent.kind === 'map' ? parent.entries : parent.items).length

export function refuseShared(node: Node): void {
  if (node.isShared || node.kind === 'alias') throw new Unfixable(SHARED)
  childrenOf(node).forEach(refuseShared)
}

export class Layout {
  readonly text: string
  readonly lineBreak: string
  readonly isJson: boolean

  constructor(text: string) {
    this.text = text
    this.lineBreak = /\r\n?|\n/.exec(text)?.[0] ?? '\n'
    this.isJson = /^[\s{[]*[{[]\s*"/.test(text.slice(0, 1000))
  }

  #isBreak(offset: number): boolean {
    return this.text[offset] === '\n' || this.text[offset] === '\r'
  }

  lineStart(offset: number): number {
    let start = offset
    while (start > 0 && !this.#isBreak(start - 1)) start--
    return start
  }

  lineEnd(offset: number): number {
    let end = offset
    while (end < this.text.length && !this.#isBreak(end)) end++
    return end
  }

  nextLine(offset: number): number {
    const end = this.lineEnd(offset)
    return Math.min(end + (this.text.startsWith('\r\n', end) ? 2 : 1), this.text.length)
  }

  /** The white space before an offset, if nothing else stands there on its line. */
  indentBefore(offset: number): string | undefined {
    let start = offset
    while (this.text[start - 1] === ' ' || this.text[start - 1] === '\t') start--
    return start === 0 || this.#isBreak(start - 1) ? this.text.slice(start, offset) : undefined
  }

  /** The next offset that is not white space, a comment or one of `also`. */
  skipGap(offset: number, also = ''): number {
    let next = offset
    while (next < this.text.length) {
      const character = this.text.charAt(next)
      if (character === '#') next = this.lineEnd(next)
      else if (character <= ' ' || also.includes(character)) next++
      else break
    }
    return next
  }

  afterColon({ key }: MapEntry): number {
    return this.skipGap(key.end) + 1
  }

  endOf(node: Node): number {
    if (node.kind === 'block') return node.start + this.text.slice(node.start, node.end).trimEnd().length
    if (!isCollection(node)) return node.end
    const lastEnd = sizeOf(node) > 0 ? this.#endOfMember(node, sizeOf(node) - 1) : node.start + 1
    return node.isFlow ? this.skipGap(lastEnd, ',') + 1 : lastEnd
  }

  #endOfMember(parent: Collection, index: number): number {
    const entry = parent.kind === 'map' ? parent.entries[index] : undefined
    const node = entry?.node ?? (parent.kind === 'list' ? parent.items[index] : undefined)
    return Math.max(node ? this.endOf(node) : 0, entry ? this.afterColon(entry) : 0)
  }

  member(parent: Collection, index: number): Member {
    const entry = parent.kind === 'map' ? parent.entries[index] : undefined
    const node = entry?.node ?? (parent.kind === 'list' ? parent.items[index] : undefined)
    if (!node) throw new Unfixable("it comes from a Template's parameter")
    const dash = (): number => (index === 0 ? parent.start : this.skipGap(this.#endOfMember(parent, index - 1)))
    const start = entry?.key.start ?? (parent.isFlow ? node.start : dash())
    return { parent, index, node, entry, start, end: this.#endOfMember(parent, index) }
  }

  /** The members along a path, as far as it exists. */
  follow(root: Node, path: Path): Member[] {
    const members: Member[] = []
    let node = root
    for (const step of path) {
      if (node.isShared || node.kind === 'alias') throw new Unfixable(SHARED)
      if (!isCollection(node)) break
      const index = node.kind === 'map' ? this.#indexOf(node, String(step)) : Number(step)
      if (index < 0) break
      const member = this.member(node, index)
      members.push(member)
      node = member.node
    }
    return members
  }

  #indexOf({ entries, value }: MapNode, name: string): number {
    const index = entries.findIndex((entry) => entry.name === name)
    if (entries.findLastIndex((entry) => entry.name === name) !== index) throw new Unfixable('its key is repeated')
    if (Object.hasOwn(value, name) && (index < 0 || entries.findLastIndex(isMerge) > index)) throw new Unfixable(SHARED)
    return index
  }

  /** The comments between two offsets, less those inside `members`' scalars. */
  commentsIn([start, end]: Range, members: Member[]): Range[] {
    const scalars: Range[] = []
    const collect = (node: Node): void => {
      if (isCollection(node)) childrenOf(node).forEach(collect)
      else if (node.end > node.start) scalars.push([node.start, node.end])
    }
    for (const { entry, node } of members) (entry ? [entry.key, node] : [node]).forEach(collect)
    const comments: Range[] = []
    let offset = start
    for (const [from = end, to = end] of [...scalars, []]) {
      for (; offset < Math.min(from, end); offset++) {
        if (this.text[offset] !== '#') continue
        comments.push([offset, this.lineEnd(offset)])
        offset = this.lineEnd(offset)
      }
      offset = Math.max(offset, to)
    }
    return comments
  }
}
