// A folder on disk, as the clone that the builder would have.
import { type Dirent, lstatSync, readdirSync, readlinkSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText, readBytes } from '../../manifests/encoding.js'
import { below, type EntryKind, type SourceFile, type SourceTree } from '../../model/context/tree.js'
import { isWithin } from '../root.js'
import { MODES } from './git.js'
import type { GitListing } from './git-listing.js'
import { orNothing } from './or-nothing.js'

export const LARGEST_READ = 1024 * 1024

export function sourceFileOf(file: string, bytes: Buffer): SourceFile {
  const { text, encoding } = decodeText(bytes)
  return encoding === 'utf8' || encoding === 'legacy' ? { file, text } : { file, text, hasByteOrderMark: true }
}

function kindOf(entry: Dirent): EntryKind {
  if (entry.isSymbolicLink()) return 'link'
  return entry.isDirectory() ? 'folder' : entry.isFile() ? 'file' : 'unknown'
}

export class FolderTree implements SourceTree {
  readonly location: { root: string }
  readonly #root: string
  /** Without it, all that is on disk counts. */
  readonly #listing: GitListing | undefined
  readonly #folders = new Map<string, Map<string, EntryKind>>()
  readonly #files = new Map<string, SourceFile | undefined>()

  constructor(root: string, listing?: GitListing) {
    this.location = { root }
    this.#root = root
    this.#listing = listing
  }

  entriesOf(folder: string): ReadonlyMap<string, EntryKind> {
    const entries = this.#folders.get(folder) ?? this.#list(folder)
    this.#folders.set(folder, entries)
    return entries
  }

  targetOf(link: string): string | undefined {
    return orNothing(() => readlinkSync(join(this.#root, link)))
  }

  read(path: string): SourceFile | undefined {
    if (!this.#files.has(path))
      this.#files.set(
        path,
        orNothing(() => this.#read(join(this.#root, path))),
      )
    return this.#files.get(path)
  }

  isExecutable(path: string): boolean | undefined {
    const mode = this.#listing?.modeOf(path)
    if (mode !== undefined)
      return mode === MODES.link || mode === MODES.submodule ? undefined : mode === MODES.executable
    const stats = orNothing(() => lstatSync(join(this.#root, path)))
    // git goes by the owner's bit.
    return stats?.isFile() ? (stats.mode & 0o100) !== 0 : undefined
  }

  keepsCrlf(file: string): boolean {
    return this.#listing?.keepsCrlf(file) ?? true
  }

  isIgnoredByGit(path: string): boolean {
    return this.#listing?.ignores(path) ?? false
  }

  /** A manifest in a pull request may not point the check at other files of the CI machine. */
  #read(file: string): SourceFile | undefined {
    const stats = lstatSync(file)
    const isSafe =
      stats.isFile() && stats.size <= LARGEST_READ && isWithin(realpathSync(this.#root), realpathSync(file))
    return isSafe ? sourceFileOf(file, readBytes(file)) : undefined
  }

  #list(folder: string): Map<string, EntryKind> {
    const found = orNothing(() => readdirSync(join(this.#root, folder), { withFileTypes: true })) ?? []
    const onDisk = new Map(found.map((entry) => [entry.name, kindOf(entry)]))
    const listed = this.#listing?.entriesOf(folder)
    // What git has and the disk lacks, as in a sparse checkout, is in a clone all the same.
    const entries = listed
      ? new Map([...listed].map(([name, kind]) => [name, kind === 'unknown' ? kind : (onDisk.get(name) ?? kind)]))
      : onDisk
    for (const [name, kind] of this.#submodulesIn(folder, entries)) entries.set(name, kind)
    return entries
  }

  /** The submodules that are not checked out, and the folders that lead to them. */
  *#submodulesIn(folder: string, entries: Map<string, EntryKind>): Iterable<[string, EntryKind]> {
    const prefix = folder && `${folder}/`
    for (const [, path = ''] of this.read('.gitmodules')?.text.matchAll(/^[ \t]*path[ \t]*=[ \t]*"?([^"\r\n]+)/gm) ??
      []) {
      if (!path.startsWith(prefix)) continue
      const [name = '', deeper] = path.trim().slice(prefix.length).split('/')
      const isEmpty = (): boolean => entries.get(name) === 'folder' && this.entriesOf(below(folder, name)).size === 0
      if (!entries.has(name) || (!deeper && isEmpty())) yield [name, deeper ? 'folder' : 'unknown']
    }
  }
}
