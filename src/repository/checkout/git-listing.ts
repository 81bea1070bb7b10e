// The files that git has or would add, which are those of a clone once the work is committed and pushed.

import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { segmentMatcher } from '../../model/context/glob.js'
import { below, type EntryKind, parentOf } from '../../model/context/tree.js'
import { askGit, GitFault, MODES } from './git.js'
import { orNothing } from './or-nothing.js'

const MOST_QUESTIONS = 50

export class GitListing {
  readonly #root: string
  readonly #folders = new Map<string, Map<string, EntryKind>>()
  readonly #modes = new Map<string, string>()
  readonly #ignored = new Map<string, boolean>()
  readonly #crlf = new Map<string, boolean>()

  /** Throws a GitFault. */
  constructor(root: string) {
    this.#root = root
    this.#addRepository('')
  }

  entriesOf(folder: string): ReadonlyMap<string, EntryKind> {
    return this.#folders.get(folder) ?? new Map()
  }

  /** As the index has it. Undefined for what git does not track. */
  modeOf(path: string): string | undefined {
    return this.#modes.get(path)
  }

  hasNothingLike(path: string): boolean {
    const matches = segmentMatcher(path.slice(path.lastIndexOf('/') + 1))
    const holdsOne = (entries: Map<string, EntryKind>): boolean =>
      [...entries].some(([name, kind]) => kind === 'unknown' || matches(name))
    return !this.ignores(path) && this.#ignored.has(path) && ![...this.#folders.values()].some(holdsOne)
  }

  /** A flood of questions, or a failure, gets no. */
  ignores(path: string): boolean {
    if (!this.#ignored.has(path) && this.#ignored.size < MOST_QUESTIONS) {
      try {
        const answer = askGit(this.#root, ['check-ignore', '-z', '--stdin'], `./${path}\0./${path}/\0`)
        this.#ignored.set(path, answer.length > 0)
      } catch (error) {
        if (!(error instanceof GitFault)) throw error
        this.#ignored.set(path, false)
      }
    }
    return this.#ignored.get(path) ?? false
  }

  /** git may turn line ends into LF when it stores a file. A flood of questions, or a failure, gets no. */
  keepsCrlf(path: string): boolean {
    if (!this.#crlf.has(path) && this.#crlf.size < MOST_QUESTIONS)
      this.#crlf.set(path, orNothing(() => this.#storesCrlf(path)) ?? false)
    return this.#crlf.get(path) ?? false
  }

  #storesCrlf(path: string): boolean {
    const [entry] = askGit(this.#root, ['ls-files', '-z', '--eol', '--cached', '--others', '--', `:(literal)${path}`])
    const [ends = ''] = entry?.split('\t') ?? []
    if (/^i\/(crlf|mixed) |eol=crlf|attr\/-text/.test(ends)) return true
    const [conversion = ''] = askGit(this.#root, ['config', '-z', '--type=bool-or-str', '--get', 'core.autocrlf'])
    return /attr\/\s*$/.test(ends) && !/^(true|input)$/.test(conversion)
  }

  #addRepository(prefix: string): void {
    const folder = join(this.#root, prefix)
    for (const entry of askGit(folder, ['ls-files', '-z', '--stage'])) {
      const path = below(prefix, entry.slice(entry.indexOf('\t') + 1))
      this.#modes.set(path, entry.slice(0, entry.indexOf(' ')))
      if (!entry.startsWith(MODES.submodule)) this.#add(path, entry.startsWith(MODES.link) ? 'link' : 'file')
      else if (existsSync(join(this.#root, path, '.git'))) this.#addRepository(path)
      else this.#add(path, 'unknown')
    }
    // A repository inside this one is listed as its folder alone.
    for (const path of askGit(folder, ['ls-files', '-z', '--others', '--exclude-standard']))
      this.#add(below(prefix, path.replace(/\/$/, '')), path.endsWith('/') ? 'unknown' : 'file')
  }

  #add(path: string, kind: EntryKind): void {
    const slash = path.lastIndexOf('/')
    const folder = parentOf(path)
    const entries = this.#folders.get(folder) ?? new Map<string, EntryKind>()
    if (entries.size === 0 && folder) this.#add(folder, 'folder')
    this.#folders.set(folder, entries.set(path.slice(slash + 1), kind))
  }
}
