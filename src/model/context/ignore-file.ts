// .dockerignore and .containerignore: the last pattern that matches a path, or a folder above it, decides.
import type { Matcher } from '../../common/wildcard.js'
import { cleanPath } from '../unix-path.js'
import { segmentMatcher } from './glob.js'
import { segmentsOf } from './tree.js'

interface Pattern {
  text: string
  isException: boolean
  /** Undefined stands for `**`. */
  segments: (Matcher | undefined)[]
}

/** buildah makes a regular expression of a pattern, in which these mean more than they seem to. */
const UNSURE = /[[\]\\+(){}|^]|[^/]\*\*|\*\*[^/]/

function patternOf(line: string): Pattern[] {
  const text = line.trim()
  const isException = text.startsWith('!')
  const path = cleanPath(text.slice(Number(isException)).trim())
  if (line.startsWith('#') || segmentsOf(path).length === 0) return []
  // What is not sure counts as left in.
  if (UNSURE.test(path)) return isException ? [{ text, isException, segments: [undefined] }] : []
  return [
    { text, isException, segments: segmentsOf(path).map((name) => (name === '**' ? undefined : segmentMatcher(name))) },
  ]
}

/** How many of the pattern's segments can be used up by each start of the path. */
function progressOf({ segments }: Pattern, path: string[]): { matches: boolean; mayMatchBelow: boolean } {
  let places = new Set([0])
  for (const name of path) {
    const next = new Set<number>()
    for (const place of places) {
      const matcher = segments[place]
      if (!matcher) places.add(Math.min(place + 1, segments.length - 1))
      if (!matcher) next.add(place)
      if (!matcher || matcher(name)) next.add(place + 1)
    }
    if (next.has(segments.length)) return { matches: true, mayMatchBelow: true }
    places = next
  }
  return { matches: false, mayMatchBelow: places.size > 0 }
}

export class IgnoreFile {
  readonly name: string
  readonly #patterns: Pattern[]

  constructor(name: string, text: string) {
    this.name = name
    this.#patterns = text.split('\n').flatMap(patternOf).reverse()
  }

  /** The pattern that leaves out a path. A folder stays where an exception may bring back something in it. */
  patternAgainst(path: string, isFolder: boolean): string | undefined {
    const segments = segmentsOf(path)
    if (segments.length === 0) return undefined
    for (const pattern of this.#patterns) {
      const { matches, mayMatchBelow } = progressOf(pattern, segments)
      if (pattern.isException && (matches || (isFolder && mayMatchBelow))) return undefined
      if (matches) return pattern.text
    }
    return undefined
  }
}
