// A stage's files at one moment. It is a list of changes that is never altered, so each step keeps its own view for free.

import { isGlob } from '../context/glob.js'
import { isAtOrBelow, isBelow } from '../unix-path.js'
import { ABSENT, type Entry, type FileSource, FOLDER, UNKNOWN_ENTRY } from './entry.js'
import { cleaned, inFolder, isAbsolute, nameOf, patternMatcher, restOf, rootOf } from './paths.js'

/** How many changes one question may look through. Beyond that the answer is unknown, which keeps the time linear. */
const MOST_CHANGES_READ = 200
const MOST_LINKS = 8

type Ask = (source: FileSource, path: string) => Entry
/** Undefined where the change leaves the path as it was. */
type Change = (path: string, ask: Ask) => Entry | undefined

/** Two different paths may be one file: a root may be unknown, and the base image may have links, as from /bin to /usr/bin. */
const mayBeSameFile = (changed: string, path: string): boolean =>
  !changed.includes('/') || path.endsWith(changed.slice(changed.lastIndexOf('/')))

const endingsOf = (path: string): string[] => path.split('/').map((_, index, names) => names.slice(index).join('/'))

export class FileSystem implements FileSource {
  readonly #change: Change
  readonly #before: FileSystem | undefined

  private constructor(change: Change, before?: FileSystem) {
    this.#change = change
    this.#before = before
  }

  static of(base: FileSource): FileSystem {
    return new FileSystem((path, ask) => ask(base, path))
  }

  /** A link is not followed. */
  at(path: string): Entry {
    let room = MOST_CHANGES_READ
    const ask: Ask = (source, asked) => {
      if (!(source instanceof FileSystem)) return room-- > 0 ? source.at(asked) : UNKNOWN_ENTRY
      for (let files: FileSystem | undefined = source; files && room-- > 0; files = files.#before) {
        const entry = files.#change(asked, ask)
        if (entry) return entry
      }
      return UNKNOWN_ENTRY
    }
    return ask(this, path)
  }

  /** Where the links that the steps made lead. */
  follow(path: string): { path: string; entry: Entry } {
    let found = { path, entry: this.at(path) }
    for (let links = 0; found.entry.target !== undefined; links++) {
      if (links === MOST_LINKS) return { path, entry: UNKNOWN_ENTRY }
      found = { path: found.entry.target, entry: this.at(found.entry.target) }
    }
    return found
  }

  #with(change: Change): FileSystem {
    return new FileSystem(change, this)
  }

  withFile(file: string, entry: Entry): FileSystem {
    return this.#with((path) => {
      if (path === file) return entry
      if (isBelow(file, path)) return FOLDER
      return mayBeSameFile(file, path) ? UNKNOWN_ENTRY : undefined
    })
  }

  withFolder(folder: string): FileSystem {
    return this.#with((path, ask) => {
      if (!isAtOrBelow(folder, path)) return undefined
      const before = ask(this, path)
      return before.kind === 'link' ? before : FOLDER
    })
  }

  withLink(link: string, target: string): FileSystem {
    return this.#with((path) => {
      const rest = restOf(path, link)
      if (rest === undefined) return mayBeSameFile(link, path) ? UNKNOWN_ENTRY : undefined
      const full = cleaned(inFolder(target, rest))
      return full ? { kind: 'link', target: full } : UNKNOWN_ENTRY
    })
  }

  /** Adds what the folder `from` of a source holds to the folder `to`. */
  withContentOf(source: FileSource, from: string, to: string, adjust: (entry: Entry) => Entry): FileSystem {
    const root = rootOf(to)
    return this.#with((path, ask) => {
      if (isAtOrBelow(to, path)) return FOLDER
      const rest = restOf(path, to)
      const copied = (ending: string): Entry => ask(source, inFolder(from, ending))
      if (rest !== undefined) {
        const entry = copied(rest)
        return entry.kind === 'absent' ? undefined : entry.kind === 'link' ? UNKNOWN_ENTRY : adjust(entry)
      }
      if (rootOf(path) === root) return undefined
      const isSpared = isAbsolute(path) && endingsOf(path.slice(1)).every((ending) => copied(ending).kind === 'absent')
      return isSpared ? undefined : UNKNOWN_ENTRY
    })
  }

  /** Removes what a shell's pattern matches, with all below it. */
  without(pattern: string): FileSystem {
    const matchOf = patternMatcher(pattern, true)
    const left = isGlob(pattern) ? UNKNOWN_ENTRY : ABSENT
    return this.#with((path) => (matchOf(path) === undefined ? undefined : left))
  }

  /** Changes the properties of what a pattern matches. What may be the same file gets `unsure`. */
  withAltered(pattern: string, isRecursive: boolean, sure: Partial<Entry>, unsure: Partial<Entry>): FileSystem {
    const matchOf = patternMatcher(pattern)
    const isPlain = !isGlob(pattern)
    const reachesAnywhere = (isRecursive || isGlob(nameOf(pattern))) && !this.#isOwnFolder(pattern)
    return this.#with((path, ask) => {
      const match = matchOf(path)
      if (match === path || (match !== undefined && isRecursive))
        return { ...ask(this, path), ...(isPlain ? sure : unsure) }
      const isElsewhere = (isRecursive || !isPlain) && rootOf(path) !== rootOf(pattern)
      return reachesAnywhere || isElsewhere || mayBeSameFile(pattern, path)
        ? { ...ask(this, path), ...unsure }
        : undefined
    })
  }

  /** Whether the folder that a pattern starts in is one that a step made or filled. */
  #isOwnFolder(pattern: string): boolean {
    const { kind, origin } = this.at(pattern.replace(/\/[^/]*[*?[].*$/s, '') || '/')
    return kind === 'folder' && origin?.type !== 'base'
  }

  /** Puts some paths back as they were. */
  withKept(before: FileSystem, isKept: (path: string) => boolean): FileSystem {
    return this.#with((path, ask) => (isKept(path) ? ask(before, path) : undefined))
  }

  /** Makes unknown each path that something may have changed. */
  withUnknown(mayHaveChanged: (path: string) => boolean): FileSystem {
    return this.#with((path) => (mayHaveChanged(path) ? UNKNOWN_ENTRY : undefined))
  }

  /** Makes unknown a path, what lies below it, and what may be the same under another name. */
  withUnknownAt(changed: string): FileSystem {
    const root = rootOf(changed)
    return this.withUnknown(
      (path) => isAtOrBelow(path, changed) || rootOf(path) !== root || mayBeSameFile(changed, path),
    )
  }
}
