// A line of a file as a report may show it: with env values, trigger secrets and passwords masked.
import { passwordRange, printable } from '../common/text.js'
import type { Lines } from '../syntax/lines.js'
import type { Document, Node, ScalarNode } from '../syntax/tree.js'

export interface Excerpt {
  text: string
  /** Where in `text` the caret goes, from 0. */
  caret: number
}

export type Range = [start: number, end: number]

const WIDTH = 120
const HOLDS_SECRETS = /^(env|buildArgs|parameters|data|stringData|binaryData)$|last-applied/i
const HARMLESS = new Set(['name', 'key', 'valueFrom'])

function secretPartOf(
  { start, end, isShared }: ScalarNode,
  key: string,
  isInSecrets: boolean,
  text: string,
): Range | undefined {
  // An alias may carry an anchored value into any field.
  if (isShared || /^(secret|value)$/i.test(key) || (isInSecrets && !HARMLESS.has(key))) return [start, end]
  const written = text.slice(start, end)
  const equals = isInSecrets ? written.indexOf('=') : -1
  const [from, to] = equals >= 0 ? [equals + 1, written.length] : (passwordRange(written) ?? [])
  return from === undefined || to === undefined ? undefined : [start + from, start + to]
}

/** The parts of the text that no report may show, in order. */
export function secretRanges(text: string, documents: Document[]): Range[] {
  const ranges: Range[] = []
  const visit = (node: Node, key: string, isInSecrets: boolean): void => {
    if (node.kind === 'alias') return
    if (node.kind === 'map') {
      for (const entry of node.entries) visit(entry.node, entry.name, isInSecrets || HOLDS_SECRETS.test(entry.name))
      return
    }
    if (node.kind === 'list') {
      for (const item of node.items) visit(item, key, isInSecrets)
      return
    }
    const range = secretPartOf(node, key, isInSecrets, text)
    if (range) ranges.push(range)
  }
  for (const document of documents) visit(document.root(), '', false)
  return ranges
}

/** Without a tree there is only the line to go by, so wherever it may hold a secret, only its punctuation is shown. */
export function guessedSecretRanges(lines: Lines, offset: number): Range[] {
  const [start, end] = lines.spanOf(lines.positionOf(offset).line)
  const line = lines.text.slice(start, end)
  const key = /^[\s-]*"?[\w./-]+"?:\s/.exec(line.slice(0, 300))?.[0]
  const isHarmless =
    key && !/value|secret|passw|token|@/i.test(line) && !/(data|Data|value)"?:\s{0,9}[|>\n]/.test(lines.text)
  return isHarmless ? [] : [[start + (key?.length ?? 0), end]]
}

function firstEndingAfter(ranges: Range[], offset: number): number {
  let [low, high] = [0, ranges.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((ranges[middle]?.[1] ?? 0) > offset) high = middle
    else low = middle + 1
  }
  return low
}

export function excerptAt(lines: Lines, offset: number, secrets: Range[]): Excerpt {
  const [lineStart, lineEnd] = lines.spanOf(lines.positionOf(offset).line)
  const start = lineEnd - lineStart > WIDTH ? Math.max(lineStart, offset - WIDTH / 3) : lineStart
  const end = Math.min(lineEnd, start + WIDTH)
  let text = lines.text.slice(start, end)
  for (let index = firstEndingAfter(secrets, start); index < secrets.length; index++) {
    const [from = end, to = end] = secrets[index] ?? []
    if (from >= end) break
    const [left, right] = [Math.max(from - start, 0), to - start]
    text = text.slice(0, left) + text.slice(left, right).replace(/[^\s"'[\]{},:]/g, '*') + text.slice(right)
  }
  const shown = (part: string): string => printable(part.replaceAll('\t', ' '))
  const before = (start > lineStart ? '...' : '') + shown(text.slice(0, offset - start))
  return { text: before + shown(text.slice(offset - start)) + (end < lineEnd ? '...' : ''), caret: [...before].length }
}
