// A commit in git's database, as the clone that the builder would have.

import { join } from 'node:path'
import { type EntryKind, parentOf, type SourceFile, type SourceTree } from '../../model/context/tree.js'
import { LARGEST_READ, sourceFileOf } from './folder-tree.js'
import { askGit, MODES, runGit } from './git.js'
import { orNothing } from './or-nothing.js'

const KINDS = new Map<string, EntryKind>([
  [MODES.folder, 'folder'],
  [MODES.link, 'link'],
  [MODES.submodule, 'unknown'],
])

export class CommitTree implements SourceTree {
  readonly location: { root: string; commit: string }
  readonly #root: string
  readonly #folders = new Map<string, Map<string, EntryKind>>()
  readonly #entries = new Map<string, { mode: string; object: string }>()
  readonly #files = new Map<string, SourceFile | undefined>()

  /** Throws a GitFault. */
  constructor(root: string, commit: string) {
    this.location = { root, commit }
    this.#root = root
    for (const line of askGit(root, ['ls-tree', '-z', '-r', '-t', '--full-tree', commit])) {
      const tab = line.indexOf('\t')
      const [mode = '', , object = ''] = line.slice(0, tab).split(' ')
      const path = line.slice(tab + 1)
      const siblings = this.#folders.get(parentOf(path)) ?? new Map<string, EntryKind>()
      siblings.set(path.slice(path.lastIndexOf('/') + 1), KINDS.get(mode) ?? 'file')
      this.#folders.set(parentOf(path), siblings)
      this.#entries.set(path, { mode, object })
    }
  }

  entriesOf(folder: string): ReadonlyMap<string, EntryKind> {
    return this.#folders.get(folder) ?? new Map()
  }

  targetOf(link: string): string | undefined {
    return this.#entries.get(link)?.mode === MODES.link ? this.#fileAt(link)?.text : undefined
  }

  read(path: string): SourceFile | undefined {
    return this.#fileMode(path) ? this.#fileAt(path) : undefined
  }

  isExecutable(path: string): boolean | undefined {
    const mode = this.#fileMode(path)
    return mode === undefined ? undefined : mode === MODES.executable
  }

  /** A commit's ignore files say nothing about what it holds. */
  keepsCrlf(): boolean {
    return true
  }

  isIgnoredByGit(): boolean {
    return false
  }

  #fileMode(path: string): string | undefined {
    const mode = this.#entries.get(path)?.mode
    return mode === undefined || KINDS.has(mode) ? undefined : mode
  }

  /** Undefined for a file that is too large, or that a partial clone lacks. */
  #fileAt(path: string): SourceFile | undefined {
    const object = this.#entries.get(path)?.object
    if (object === undefined) return undefined
    if (!this.#files.has(path)) {
      const read = (): Buffer => runGit(this.#root, ['cat-file', 'blob', object], undefined, LARGEST_READ)
      this.#files.set(
        path,
        orNothing(() => sourceFileOf(join(this.#root, path), read())),
      )
    }
    return this.#files.get(path)
  }
}
