// What .s2iignore takes out of the source. Its lines are Go globs from the top of contextDir, and are not recursive.

import { below, parentOf, type SourceFile, type SourceTree, segmentsOf } from '../../../model/context/tree.js'
import { isOverlong } from '../../../model/limits.js'
import { cleanPath } from '../../../model/unix-path.js'
import { type FileLine, linesIn } from './file-lines.js'
import { goGlob } from './go-glob.js'

export const IGNORE_FILE = '.s2iignore'

/** How many names are held against the patterns before the file counts as unread. */
const MOST_COMPARISONS = 500_000

export interface IgnoredPath {
  line: FileLine
  isFolder: boolean
}

export class S2iIgnore {
  /** By the path from contextDir. */
  readonly matches = new Map<string, IgnoredPath>()
  readonly malformed: FileLine[] = []
  /** The "!" lines that took nothing back, each with the paths that it names. */
  readonly idleExceptions: { line: FileLine; paths: string[] }[] = []
  readonly #tree: SourceTree
  readonly #top: string
  #comparisons = 0

  constructor(tree: SourceTree, top: string, file: SourceFile | undefined) {
    this.#tree = tree
    this.#top = top
    for (const line of file ? linesIn(file) : []) if (!this.isBeyondLimit) this.#apply(line)
  }

  get isBeyondLimit(): boolean {
    return this.#comparisons > MOST_COMPARISONS
  }

  /** The match that a path is, or lies in. */
  covering(path: string): (IgnoredPath & { path: string }) | undefined {
    const above = path === '' ? undefined : this.covering(parentOf(path))
    const own = this.matches.get(path)
    return above ?? (own && { ...own, path })
  }

  #apply(line: FileLine): void {
    if (isOverlong(line.text)) {
      if (!line.text.startsWith('#')) this.#comparisons = Number.POSITIVE_INFINITY
      return
    }
    // Only spaces are dropped, and no tabs.
    const pattern = line.text.replace(/^ +| +$/g, '')
    if (pattern === '' || pattern.startsWith('#')) return
    const isException = pattern.startsWith('!')
    const found = this.#expand(isException ? pattern.slice(1) : pattern)
    if (!found) this.malformed.push(line)
    else if (!isException) for (const [path, isFolder] of found) this.matches.set(path, { line, isFolder })
    else if (found.filter(([path]) => this.matches.delete(path)).length === 0)
      this.idleExceptions.push({ line, paths: found.map(([path]) => path) })
  }

  #expand(pattern: string): [path: string, isFolder: boolean][] | undefined {
    let found: [string, boolean][] = [['', true]]
    const segments = segmentsOf(cleanPath(`./${pattern}`))
    for (const segment of segments) {
      const isMatch = goGlob(segment)
      if (!isMatch) return undefined
      found = found.flatMap(([folder, isFolder]) => {
        const entries = isFolder && !this.isBeyondLimit ? [...this.#tree.entriesOf(below(this.#top, folder))] : []
        this.#comparisons += entries.length
        return entries
          .filter(([name]) => isMatch(name))
          .map(([name, kind]): [string, boolean] => [below(folder, name), kind === 'folder'])
      })
    }
    // The copy of the top folder itself is never skipped.
    return segments.length > 0 ? found : []
  }
}
