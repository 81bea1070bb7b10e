// Turns edits into the smallest changes of the text that make them.
import { textOf } from '../common/json.js'
import type { Path } from '../common/path.js'
import type { Content, Edit } from '../model/fix.js'
import type { Node } from '../syntax/tree.js'
import {
  type Collection,
  isCollection,
  type Layout,
  type Member,
  type Range,
  refuseShared,
  sizeOf,
  Unfixable,
} from './layout.js'
import { type FlowStyle, isScalarContent, type NewMember, Renderer } from './render.js'

export interface Splice {
  start: number
  end: number
  text: string
}

/** What one collection gains and loses. `holder` is the member whose value it is. */
interface Change {
  holder: Member | undefined
  added: NewMember[]
  removed: Member[]
}

const nest = (path: Path, value: Content): Content =>
  path.reduceRight<Content>((inner, key) => ({ [key]: inner }), value)

class Editor {
  readonly #layout: Layout
  readonly #root: Node
  readonly #renderer: Renderer
  readonly #changes = new Map<Collection, Change>()
  readonly #splices: Splice[] = []

  constructor(layout: Layout, root: Node) {
    this.#layout = layout
    this.#root = root
    this.#renderer = new Renderer(layout, (path) => this.#find(path))
  }

  run(edits: Edit[]): Splice[] {
    for (const edit of edits) this.#edit(edit)
    // Where two collections end on one line, the inner one's additions come first. All come before the removals,
    // which need to know which comments have moved.
    const changes = [...this.#changes].sort(([a], [b]) => b.start - a.start)
    for (const [parent, change] of changes) if (change.added.length > 0) this.#add(parent, change)
    for (const [parent, change] of changes) if (change.removed.length > 0) this.#remove(parent, change)
    return this.#splices
  }

  #find(path: Path): Member {
    const member = this.#layout.follow(this.#root, path)[path.length - 1]
    if (!member) throw new Unfixable("it comes from a Template's parameter")
    return member
  }

  #changeOf(parent: Collection, holder: Member | undefined): Change {
    const change = this.#changes.get(parent) ?? { holder, added: [], removed: [] }
    this.#changes.set(parent, change)
    return change
  }

  #edit(edit: Edit): void {
    if (edit.op === 'set' || edit.op === 'append') {
      this.#put(edit.path, edit.op === 'set' ? edit.value : edit.items, edit.op === 'append')
      return
    }
    const member = this.#find(edit.path)
    if (edit.op === 'replace') this.#replace(member, [edit.key, edit.value])
    else if (edit.op === 'rename') this.#overwrite(member.entry?.key ?? member.node, edit.key)
    else {
      refuseShared(member.node)
      this.#changeOf(member.parent, this.#layout.follow(this.#root, edit.path).at(-2)).removed.push(member)
    }
  }

  #put(path: Path, value: Content, appends: boolean): void {
    const members = this.#layout.follow(this.#root, path)
    const holder = members.at(-1)
    const node = holder?.node ?? this.#root
    const [key, ...rest] = path.slice(members.length)
    if (node.isShared || node.kind === 'alias') refuseShared(node)
    // An empty `{}` or `[]` among blocks is better replaced than filled.
    const isOpen = isCollection(node) && (sizeOf(node) > 0 || holder?.parent.isFlow !== false)
    if (key !== undefined && node.kind === 'map' && isOpen)
      this.#changeOf(node, holder).added.push([String(key), nest(rest, value)])
    else if (appends && node.kind === 'list' && isOpen && Array.isArray(value)) {
      for (const item of value) this.#changeOf(node, holder).added.push([undefined, item])
    } else if (key === undefined && isScalarContent(value) && node.value !== null) this.#overwrite(node, value)
    else if (holder && (node.value === null || isCollection(node)))
      this.#replace(holder, [holder.entry?.name, nest(path.slice(members.length), value)])
    else throw new Unfixable("it comes from a Template's parameter, or has the wrong type")
  }

  /** Rewrites those lines of a block scalar that change. */
  #editLines(node: Node, text: string): void {
    const [before, after] = [textOf(node.value).split('\n'), text.split('\n')]
    let end = node.start
    for (const [index, line] of before.entries()) {
      const start = this.#layout.text.indexOf(line, end)
      end = start + line.length
      if (start < 0 || end > this.#layout.endOf(node) || before.length !== after.length)
        throw new Unfixable('its text is folded: write it after "|"')
      if (line !== after[index]) this.#splices.push({ start, end, text: after[index] ?? '' })
    }
  }

  /** Keeps the quotes that the old scalar had, where the new one needs no escapes. */
  #overwrite(node: Node, content: Content): void {
    if (!isScalarContent(content)) return
    if (node.kind === 'block') {
      this.#editLines(node, String(content))
      return
    }
    const mark =
      node.kind === 'quoted' && typeof content === 'string' && !/["'\\\n]/.test(content)
        ? this.#layout.text.charAt(node.start)
        : ''
    const text = mark ? `${mark}${content}${mark}` : this.#renderer.scalar(content)
    this.#splices.push({ start: node.start, end: this.#layout.endOf(node), text })
  }

  /** The comments of a stretch that is about to go, each ending its own line. */
  #keptComments(range: Range, members: Member[], before: string, after: string): string {
    const isCarried = ([start]: Range): boolean =>
      this.#renderer.carried.some(([from, to]) => from <= start && start < to)
    const comments = this.#layout.commentsIn(range, members).filter((comment) => !isCarried(comment))
    return comments
      .map((comment) => before + this.#layout.text.slice(...comment) + this.#layout.lineBreak + after)
      .join('')
  }

  #padding(offset: number): string {
    return this.#layout.indentBefore(offset) ?? ' '.repeat(offset - this.#layout.lineStart(offset))
  }

  #flowStyle(parent: Collection, holder: Member | undefined): FlowStyle {
    const layout = this.#layout
    const outer = holder && layout.indentBefore(holder.start)
    const unit = (layout.isJson && /[\r\n]([ \t]+)/.exec(layout.text)?.[1]) || '  '
    if (sizeOf(parent) > 0) return { indent: layout.indentBefore(layout.member(parent, 0).start), unit }
    return { indent: layout.isJson && outer !== undefined ? outer + unit : undefined, unit }
  }

  #replace(member: Member, replacement: NewMember): void {
    const { parent, start } = member
    const end = parent.isFlow ? member.end : this.#layout.lineEnd(member.end)
    const padding = parent.isFlow ? '' : this.#padding(start)
    const text = parent.isFlow
      ? this.#renderer.flow(replacement, this.#flowStyle(parent, undefined))
      : this.#renderer.block(replacement, padding.length)
    this.#splices.push({ start, end, text: this.#keptComments([start, end], [member], '', padding) + text })
  }

  #insert(offset: number, text: string): void {
    this.#splices.push({ start: offset, end: offset, text })
  }

  #add(parent: Collection, change: Change): void {
    const layout = this.#layout
    const { lineBreak } = layout
    const { holder, added, removed } = change
    const style = parent.isFlow ? this.#flowStyle(parent, holder) : undefined
    const padding = style ? style.indent : this.#padding(layout.member(parent, 0).start)
    const newLine = padding === undefined ? '' : lineBreak + padding
    const separator = style ? `,${newLine || ' '}` : newLine
    const text = added
      .map((member) =>
        style ? this.#renderer.flow(member, style) : this.#renderer.block(member, padding?.length ?? 0),
      )
      .join(separator)
    if (sizeOf(parent) === 0) {
      this.#insert(parent.start + 1, newLine + text + newLine.slice(0, -(style?.unit.length ?? 0)))
      return
    }
    const { end } = layout.member(parent, sizeOf(parent) - 1)
    const leads = added.every(([key]) => key === 'type' || key === 'apiVersion')
    if (leads) this.#insert(layout.member(parent, 0).start, text + separator)
    else if (style) this.#insert(end, (removed.length < sizeOf(parent) ? separator : '') + text)
    else if (layout.lineEnd(end) === layout.text.length) this.#insert(layout.text.length, newLine + text)
    else this.#insert(layout.nextLine(end), padding + text + lineBreak)
  }

  #remove(parent: Collection, { holder, added, removed }: Change): void {
    const layout = this.#layout
    const gone = new Set(removed.map(({ index }) => index))
    let last = sizeOf(parent) - 1
    while (gone.has(last)) last--
    if (last < 0 && added.length === 0 && !parent.isFlow && holder?.entry) {
      this.#insert(layout.afterColon(holder.entry), parent.kind === 'map' ? ' {}' : ' []')
    }
    for (const member of removed) this.#removeMember(member, member.index < last)
  }

  /** Whole lines go where they can. Otherwise the next member moves up, or the comma before goes too. */
  #removeMember(member: Member, isFollowed: boolean): void {
    const layout = this.#layout
    const { parent, index } = member
    const indent = parent.isFlow ? undefined : layout.indentBefore(member.start)
    let range: Range
    if (indent !== undefined) range = [member.start - indent.length, layout.nextLine(member.end)]
    else if (isFollowed) range = [member.start, layout.member(parent, index + 1).start]
    else range = [index > 0 ? layout.member(parent, index - 1).end : member.start, member.end]
    const text =
      indent === undefined
        ? this.#keptComments(range, [member], parent.isFlow ? ' ' : '', this.#padding(member.start))
        : this.#keptComments(range, [member], indent, '')
    this.#splices.push({ start: range[0], end: range[1], text })
  }
}

/** Throws Unfixable where the edits cannot be made faithfully. Their paths start at `root`. */
export const splicesFor = (layout: Layout, root: Node, edits: Edit[]): Splice[] => new Editor(layout, root).run(edits)

export function applySplices(text: string, splices: Splice[]): string {
  const parts: string[] = []
  let offset = 0
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    parts.push(text.slice(offset, splice.start), splice.text)
    offset = Math.max(offset, splice.end)
  }
  return parts.join('') + text.slice(offset)
}
