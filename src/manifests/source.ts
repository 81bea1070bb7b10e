// A file's text, and the way from a field to its place in it.

import type { Path } from '../common/path.js'
import type { Span } from '../model/dockerfile/words.js'
import type { Lines } from '../syntax/lines.js'
import { documentsIn } from '../syntax/parse.js'
import { type Document, locate, type Node, resolved, type ScalarNode, spanOfMatch } from '../syntax/tree.js'

export interface SourceText {
  file: string
  lines: Lines
  /** Absent where the text is not YAML or JSON as it stands. */
  documents?: Document[]
}

export interface Spot {
  source: SourceText
  offset: number
  /** Where it is absent or not past `offset`, the word at `offset` is meant. */
  end?: number
  /** In a file of its own, or inline. */
  isInDockerfile?: boolean
}

export interface Target {
  path: Path
  atKey?: boolean
  /** A place inside the field's text, as it was judged: its parameters may have been filled since it was written. */
  within?: { text: string; offset: number; end?: number }
}

/** Each matches what stands for one visible character of the value, and captures what stands for none. */
const WRITTEN = {
  '"': /(\\[\snrtfv])|\\x..|\\u.{4}|\\.|\S/g,
  "'": /''|\S/g,
  bare: /\S/g,
}

/** Quoting and folding change the white space, so the visible characters are counted. */
function offsetInScalar(text: string, node: ScalarNode, index: number): number {
  const mark = text[node.start]
  const isQuoted = node.kind === 'quoted' && (mark === '"' || mark === "'")
  const hasHeader = node.kind === 'block' && (mark === '|' || mark === '>')
  const start = hasHeader ? text.indexOf('\n', node.start) + 1 : node.start + Number(isQuoted)
  let left = String(node.value).slice(0, index).replace(/\s+/g, '').length
  for (const match of text.slice(start, node.end - Number(isQuoted)).matchAll(WRITTEN[isQuoted ? mark : 'bare'])) {
    if (match[1] === undefined && left-- === 0) return start + match.index
  }
  return start
}

/** The same line of the text as it was written, and the same column if nothing before it was filled in. */
function asWritten(written: string, { text, offset }: { text: string; offset: number }): number {
  if (written === text) return offset
  const before = text.slice(0, offset).split('\n')
  const start = written.split('\n', before.length - 1).reduce((sum, line) => sum + line.length + 1, 0)
  const lead = before.at(-1) ?? ''
  return written.startsWith(lead, start) ? start + lead.length : start
}

/**
 * Where a finding points. A path may lead on through a string that holds YAML, as an annotation or an inline patch does;
 * if that holds several documents, the next step picks one.
 */
export function spanOfTarget(text: string, root: Node, { path, atKey, within }: Target): Span {
  const match = locate(root, path)
  const node = resolved(match.node)
  if (node.kind === 'map' || node.kind === 'list' || node.kind === 'alias' || typeof node.value !== 'string')
    return spanOfMatch(match, atKey)
  const inScalar = ({ start, end }: Span): Span => ({
    start: offsetInScalar(text, node, start),
    end: end > start ? offsetInScalar(text, node, end - 1) + 1 : 0,
  })
  if (match.isExact && within) {
    const start = asWritten(node.value, within)
    return inScalar({ start, end: node.value === within.text ? (within.end ?? start) : start })
  }
  if (match.isExact) return spanOfMatch(match, atKey)
  const rest = path.slice(path.findIndex((_, depth) => !locate(root, path.slice(0, depth + 1)).isExact))
  const documents = documentsIn(node.value)
  const inner = (documents.length > 1 ? documents[Number(rest.shift())] : documents[0])?.root()
  if (inner?.kind !== 'map' && inner?.kind !== 'list') return spanOfMatch(match, atKey)
  return inScalar(spanOfTarget(node.value, inner, { path: rest, atKey, within }))
}

/** The second argument is an object, or a patch, somewhere in one of the source's documents. */
export function spotIn(
  source: SourceText,
  { document, path }: { document: Document; path: Path },
  target: Target,
): Spot {
  const { start, end } = spanOfTarget(source.lines.text, document.root(), {
    ...target,
    path: [...path, ...target.path],
  })
  return { source, offset: start, end }
}

const WORD = /\S{0,200}/y

export function endOf({ source, offset, end = 0 }: Spot): number {
  WORD.lastIndex = offset
  return end > offset ? end : offset + (WORD.exec(source.lines.text)?.[0].length ?? 0)
}
