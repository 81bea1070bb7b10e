// A line of a file as a report may show it: with env values, trigger secrets and passwords masked.

import { firstPast } from '../common/search.js'
import { holdsSecret } from '../common/secrets.js'
import { passwordRange, printable } from '../common/text.js'
import type { Lines } from '../syntax/lines.js'
import type { Document, Node, ScalarNode } from '../syntax/tree.js'
import type { SourceText, Spot } from './source.js'
import { endOf } from './source.js'

export interface Excerpt {
  text: string
  /** Where in `text` the caret goes, from 0. */
  caret: number
  /** How many characters from there are at fault. */
  length: number
}

export type Range = [start: number, end: number]

const WIDTH = 120
const HOLDS_SECRETS = /^(env|buildArgs|parameters|data|stringData|binaryData)$|last-applied/i
const HARMLESS = new Set(['name', 'key', 'valueFrom'])

function secretPartsOf({ start, end, isShared }: ScalarNode, key: string, isInSecrets: boolean, text: string): Range[] {
  // An alias may carry an anchored value into any field.
  if (isShared || /^(secret|value)$/i.test(key) || (isInSecrets && !HARMLESS.has(key))) return [[start, end]]
  const written = text.slice(start, end)
  const equals = isInSecrets ? written.indexOf('=') : -1
  const [from, to] = equals >= 0 ? [equals + 1, written.length] : (passwordRange(written) ?? [])
  const known: Range[] = from === undefined || to === undefined ? [] : [[start + from, start + to]]
  // In a script, the key says nothing of what a line holds.
  const lines = [...written.matchAll(/.+/g)].filter(
    ([line]) => holdsSecret(line) && (known.length === 0 || /\s/.test(line)),
  )
  return known.concat(lines.map(({ index, 0: line }) => [start + index, start + index + line.length]))
}

/** The items that may overlap a range, each taken to reach as far as the next. */
function overlapping<T>(items: T[], startOf: (item: T) => number, [from, to]: Range): T[] {
  const firstAfter = (offset: number): number =>
    firstPast(items.length, (index) => {
      const item = items[index]
      return item === undefined || startOf(item) > offset
    })
  return items.slice(Math.max(firstAfter(from) - 1, 0), firstAfter(to))
}

/** Gives the parts of a range that no report may show. */
export type SecretFinder = (within: Range) => Range[]

export function secretsOf(text: string, documents: Document[]): SecretFinder {
  // Many findings may lie in one long scalar.
  const known = new Map<ScalarNode, Range[]>()
  return (within) => {
    const visit = (node: Node, key: string, isInSecrets: boolean): Range[] => {
      if (node.kind === 'alias') return []
      if (node.kind === 'map') {
        return overlapping(node.entries, ({ key }) => key.start, within).flatMap((entry) =>
          visit(entry.node, entry.name, isInSecrets || HOLDS_SECRETS.test(entry.name)),
        )
      }
      if (node.kind === 'list')
        return overlapping(node.items, ({ start }) => start, within).flatMap((item) => visit(item, key, isInSecrets))
      const ranges = known.get(node) ?? secretPartsOf(node, key, isInSecrets, text)
      known.set(node, ranges)
      return ranges
    }
    return overlapping(documents, (document) => document.root().start, within).flatMap((document) =>
      visit(document.root(), '', false),
    )
  }
}

/** Without a tree there is only the line to go by, so wherever it may hold a secret, only its punctuation is shown. */
function guessedSecretRanges(lines: Lines, offset: number): Range[] {
  const [start, end] = lines.spanOf(lines.positionOf(offset).line)
  const line = lines.text.slice(start, end)
  const key = /^[\s-]*"?[\w./-]+"?:\s/.exec(line.slice(0, 300))?.[0]
  const isHarmless =
    key && !/value|secret|passw|token|@/i.test(line) && !/(data|Data|value)"?:\s{0,9}[|>\n]/.test(lines.text)
  return isHarmless ? [] : [[start + (key?.length ?? 0), end]]
}

function excerptAt(lines: Lines, offset: number, last: number, secrets: SecretFinder): Excerpt {
  const [lineStart, lineEnd] = lines.spanOf(lines.positionOf(offset).line)
  const start = lineEnd - lineStart > WIDTH ? Math.max(lineStart, offset - WIDTH / 3) : lineStart
  const end = Math.min(lineEnd, start + WIDTH)
  let text = lines.text.slice(start, end)
  for (const [from, to] of secrets([start, end])) {
    if (to <= start) continue
    const [left, right] = [Math.max(from - start, 0), to - start]
    text = text.slice(0, left) + text.slice(left, right).replace(/[^\s"'[\]{},:]/g, '*') + text.slice(right)
  }
  const shown = (part: string): string => printable(part.replaceAll('\t', ' '))
  const before = (start > lineStart ? '...' : '') + shown(text.slice(0, offset - start))
  const length = [...shown(text.slice(offset - start, last - start)).trimEnd()].length
  return {
    text: before + shown(text.slice(offset - start)) + (end < lineEnd ? '...' : ''),
    caret: [...before].length,
    length,
  }
}

/** What is assigned in a Dockerfile's line, and all but its first word where that looks like a secret. */
function dockerfileSecrets(text: string, [start, end]: Range): Range[] {
  // A secret may begin before the part that is shown.
  const from = Math.max(text.lastIndexOf('\n', start) + 1, start - 10 * WIDTH)
  const line = text.slice(from, end)
  const lead = /^\s*(?:(?:ENV|ARG)\s+\w+(?=\s)|[A-Z]+\s)?/i.exec(line)?.[0] ?? ''
  if (holdsSecret(line) || /^\s*(ENV|ARG)\s+\w+$/i.test(lead)) return [[from + lead.length, end]]
  return [...line.matchAll(/(?<=(?:\s|^)\w{1,100}=)(?:"[^"]*"?|'[^']*'?|\S+)/g)].map(({ index, 0: value }) => [
    from + index,
    from + index + value.length,
  ])
}

/** In .s2i/environment all that follows the first "=" is a value, and a line without one may be the rest of a value. */
function assignedValue(lines: Lines, offset: number): Range[] {
  const [start, end] = lines.spanOf(lines.positionOf(offset).line)
  return [[start + lines.text.slice(start, end).indexOf('=') + 1, end]]
}

function commentSecrets(text: string, [start, end]: Range): Range[] {
  const hash = text.slice(start, end).search(/(?<=^|\s)#/)
  return hash >= 0 &&
    holdsSecret(
      text
        .slice(start + hash, end + WIDTH)
        .split('\n', 1)
        .join(),
    )
    ? [[start + hash + 1, end]]
    : []
}

const finders = new WeakMap<SourceText, SecretFinder>()

export function excerptOf(spot: Spot): Excerpt {
  const { source, offset, isInDockerfile } = spot
  const { lines, documents } = source
  const inTree = documents && (finders.get(source) ?? secretsOf(lines.text, documents))
  if (inTree) finders.set(source, inTree)
  return excerptAt(lines, offset, endOf(spot), (within) => {
    if (source.file.endsWith('environment') && isInDockerfile) return assignedValue(lines, offset)
    const inText = isInDockerfile ? dockerfileSecrets(lines.text, within) : commentSecrets(lines.text, within)
    return inText.concat(inTree?.(within) ?? (isInDockerfile ? [] : guessedSecretRanges(lines, offset)))
  })
}
