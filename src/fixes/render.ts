// New content, written in the style of the text around it.
import { isList } from '../common/json.js'
import type { Path } from '../common/path.js'
import { type Content, FileMode, Moved } from '../model/fix.js'
import { resolvePlain } from '../syntax/scalars.js'
import type { Node } from '../syntax/tree.js'
import { type Layout, type Member, type Range, refuseShared } from './layout.js'

/** A key and its content, or a list's item. */
export type NewMember = [key: string | undefined, content: Content]

/** How a flow collection is laid out: on one line, or with each member on its own at `indent`. */
export interface FlowStyle {
  indent: string | undefined
  unit: string
}

export const isScalarContent = (content: Content): content is string | FileMode =>
  typeof content === 'string' || content instanceof FileMode

const membersOf = (content: Content[] | { [key: string]: Content }): NewMember[] =>
  isList(content) ? content.map((item) => [undefined, item]) : Object.entries(content)

export class Renderer {
  /** The stretches of the old text that moved whole, comments included. */
  readonly carried: Range[] = []
  readonly #layout: Layout
  readonly #find: (path: Path) => Member

  constructor(layout: Layout, find: (path: Path) => Member) {
    this.#layout = layout
    this.#find = find
  }

  scalar(content: string | FileMode): string {
    const { isJson } = this.#layout
    if (content instanceof FileMode) return isJson ? String(content.bits) : `0${content.bits.toString(8)}`
    return !isJson && /^[\w/][\w./-]*$/.test(content) && resolvePlain(content) === content
      ? content
      : JSON.stringify(content)
  }

  /** A member of a block collection, from its key or dash, which stands in `column`. */
  block([key, content]: NewMember, column: number): string {
    const head = key === undefined ? '-' : `${key}:`
    if (isScalarContent(content)) return `${head} ${this.scalar(content)}`
    if (content instanceof Moved) return head + this.#movedToBlock(content, column)
    const newLine = this.#layout.lineBreak + ' '.repeat(column + 2)
    const body = membersOf(content).map((member) => this.block(member, column + 2))
    return head + (key === undefined ? ' ' : newLine) + body.join(newLine)
  }

  /** A member of a flow collection. */
  flow([key, content]: NewMember, style: FlowStyle): string {
    const head = key === undefined ? '' : `${this.scalar(key)}: `
    if (isScalarContent(content)) return head + this.scalar(content)
    if (content instanceof Moved) return head + this.#movedToFlow(content, style)
    const [open, close] = isList(content) ? '[]' : '{}'
    const { indent, unit } = style
    const inner = { indent: indent === undefined ? undefined : indent + unit, unit }
    const body = membersOf(content).map((member) => this.flow(member, inner))
    if (indent === undefined) return `${head}${open}${body.join(', ')}${close}`
    const newLine = this.#layout.lineBreak + inner.indent
    return `${head}${open}${newLine}${body.join(`,${newLine}`)}${this.#layout.lineBreak}${indent}${close}`
  }

  #source({ from }: Moved): Member {
    const member = this.#find(from)
    refuseShared(member.node)
    return member
  }

  /** A stretch of the old text, with each later line moved from one indentation to another. */
  #carry(range: Range, from: string, to: string): string {
    this.carried.push(range)
    const text = this.#layout.text.slice(...range)
    return text.replace(/(?<=[\r\n])[ \t]*(?=[^\r\n])/g, (indent) => to + indent.slice(from.length))
  }

  #movedToBlock(moved: Moved, column: number): string {
    const layout = this.#layout
    const { parent, entry, node, start, end } = this.#source(moved)
    if (parent.isFlow) return ` ${this.#carry([node.start, end], '', '')}`
    const range: Range = [entry ? layout.afterColon(entry) : start + 1, layout.lineEnd(end)]
    return this.#carry(range, ' '.repeat(start - layout.lineStart(start)), ' '.repeat(column))
  }

  #movedToFlow(moved: Moved, { indent = '' }: FlowStyle): string {
    const { parent, node, start, end } = this.#source(moved)
    return parent.isFlow
      ? this.#carry([node.start, end], this.#layout.indentBefore(start) ?? '', indent)
      : this.#asFlow(node)
  }

  #asFlow(node: Node): string {
    if (node.kind === 'list') return `[${node.items.map((item) => this.#asFlow(item)).join(', ')}]`
    if (node.kind === 'map')
      return `{${node.entries.map(({ name, node }) => `${this.scalar(name)}: ${this.#asFlow(node)}`).join(', ')}}`
    return typeof node.value === 'string'
      ? this.scalar(node.value)
      : this.#layout.text.slice(node.start, node.end) || 'null'
  }
}
