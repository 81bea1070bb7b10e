// What a build's steps can copy: the clone, less what is ignored, with what the inputs and source images add.

import type { Path } from '../../common/path.js'
import type { BuildDescription, Input } from '../description.js'
import { dockerfilePathOf } from '../dockerfile/final.js'
import { isOverlong, MOST_INPUTS } from '../limits.js'
import { cleanPath } from '../unix-path.js'
import { isGlob, segmentMatcher } from './glob.js'
import { IgnoreFile } from './ignore-file.js'
import type { ImageCopy } from './image-copies.js'
import { imageCopiesOf, mayReach } from './image-copies.js'
import { below, EMPTY_TREE, entryAt, type SourceFile, type SourceTree, segmentsOf, type TreeEntry } from './tree.js'

/** The checkout that a manifest lies in. */
export interface Checkout {
  /** Undefined unless it is the build's source. */
  cloneOf(build: BuildDescription): SourceTree | undefined
  /** True only where it is known to have the path's last name in no folder, and git does not ignore the path. */
  hasNothingLike(path: string): boolean
  /** Whether one of its scripts may start the BuildConfig with an upload. */
  uploadsTo(name: string): boolean
}

export type Presence =
  | TreeEntry
  | { state: 'excluded'; ignoreFile: string; pattern: string }
  /** It is there only if one of these has such a key. */
  | { state: 'key'; inputs: Input[]; key: string }

const UNKNOWN = { state: 'unknown' } as const
const MOST_MATCHES = 10_000

/** Rooted, so that ".." stops at the top, as it does for buildah. */
export const rooted = (path: string): string => cleanPath(`/${path}`)

export class BuildContext {
  readonly tree: SourceTree
  /** False for a build with no repository. */
  readonly hasClone: boolean
  /** As written. */
  readonly contextDir: string
  /** contextDir in the clone. */
  readonly folder: TreeEntry
  readonly inputs: Input[]
  readonly imageCopies: ImageCopy[]
  readonly #build: BuildDescription
  readonly #checkout: Checkout | undefined
  /** Whether the inputs and the copies from images are too many or too long to hold a source against. */
  readonly #isBeyondLimits: boolean
  /** Several rules ask about each source. */
  readonly #sources = new Map<string, Presence>()
  #ignoreFiles: IgnoreFile[] | undefined

  constructor(
    build: BuildDescription,
    clone: SourceTree | undefined,
    checkout?: Checkout,
    isUnknown?: (path: Path) => boolean,
  ) {
    this.#build = build
    this.#checkout = checkout
    this.contextDir = build.source.contextDir.value
    this.tree = clone ?? EMPTY_TREE
    this.hasClone = clone !== undefined
    this.inputs = build.source.inputs
    this.imageCopies = imageCopiesOf(build.source, isUnknown)
    const additions = [...this.inputs.map((input) => input.folder), ...this.imageCopies.map(({ arrival }) => arrival)]
    this.#isBeyondLimits = additions.length > MOST_INPUTS || additions.some(isOverlong)
    this.folder = this.#inClone('')
  }

  /** A path from the context folder, before the inputs are copied in. This is when the Dockerfile is read. */
  #inClone(path: string): TreeEntry {
    const { contextDir } = this
    if (isOverlong(contextDir) || isOverlong(path)) return UNKNOWN
    const full = rooted(`${contextDir}/${path}`)
    const entry = entryAt(this.tree, '', full)
    return entry.state === 'absent' && this.mayComeFromImage(path) ? UNKNOWN : entry
  }

  /** Whether a source image may add to, or replace, a path from the context folder. */
  mayComeFromImage(path: string): boolean {
    if (this.#isBeyondLimits) return this.imageCopies.length > 0
    const full = rooted(`${this.contextDir}/${path}`)
    return this.imageCopies.some(({ arrival }) => mayReach(full, arrival))
  }

  /**
   * `oc start-build --from-dir` gives any BuildConfig a context, and some are only ever started so. With a repository, that
   * counts where the checkout's scripts do it. With none, it counts too where the checkout has something of the name to send.
   */
  mayBeUploaded(path: string): boolean {
    if (!this.#build.isDefinition) return false
    if (!this.hasClone && !this.#checkout?.hasNothingLike(rooted(path).slice(1))) return true
    return this.#checkout?.uploadsTo(this.#build.name) === true
  }

  /** A file that the builder or Jenkins reads itself. */
  file(path: string): TreeEntry {
    return this.folder.state === 'present' ? this.#inClone(path) : UNKNOWN
  }

  read(path: string): SourceFile | undefined {
    const entry = this.file(path)
    return entry.state === 'present' && !entry.isFolder ? this.tree.read(entry.path) : undefined
  }

  /** The source of a COPY or an ADD, which may be a glob. */
  source(written: string): Presence {
    const presence = this.#sources.get(written) ?? this.#find(written)
    this.#sources.set(written, presence)
    return presence
  }

  #find(written: string): Presence {
    const { folder } = this
    if (folder.state !== 'present' || this.#isBeyondLimits) return UNKNOWN
    const path = rooted(written)
    const segments = segmentsOf(path)
    const found = this.#matches(folder.path, segments)
    if (found.state === 'present' || found.state === 'unknown') return found
    const made = found.state === 'absent' && this.#madeByBuilder(segments)
    if (made) return made
    if (this.mayComeFromImage(path)) return UNKNOWN
    return this.#amongInputs(segments) ?? found
  }

  #madeByBuilder([first = '', second]: string[]): TreeEntry | undefined {
    const matches = segmentMatcher(first)
    if (this.hasClone && matches('.git')) return UNKNOWN
    const isInline = this.#build.dockerfile?.inline !== undefined && second === undefined && matches('Dockerfile')
    return isInline ? { state: 'present', path: 'Dockerfile', isFolder: false } : undefined
  }

  #amongInputs(segments: string[]): Presence | undefined {
    const leadsTo = leadOf(segments)
    const inputs = this.inputs.filter(({ folder }) => leadsTo(segmentsOf(folder)))
    if (inputs.length === 0) return undefined
    const excluded = isGlob(segments.join()) ? undefined : this.#exclusion(segments.join('/'), true)
    const isFolder = inputs.some(({ folder }) => segments.length <= segmentsOf(folder).length)
    return excluded ?? (isFolder ? UNKNOWN : { state: 'key', inputs, key: segments.at(-1) ?? '' })
  }

  /** The first match that is not ignored, or else why there is none. */
  #matches(top: string, segments: string[]): Presence {
    let paths = ['']
    for (const segment of segments) {
      paths = isGlob(segment) ? this.#expand(top, paths, segment) : paths.map((path) => below(path, segment))
      if (paths.length > MOST_MATCHES) return UNKNOWN
    }
    let reason: Presence | undefined
    for (const path of paths) {
      const entry = entryAt(this.tree, top, path, top)
      const excluded = entry.state === 'present' && this.#exclusion(path, entry.isFolder)
      if (entry.state !== 'absent' && !excluded) return entry
      reason = excluded || (reason ?? entry)
    }
    return reason ?? { state: 'absent', folder: top, name: segments.join('/') }
  }

  #expand(top: string, folders: string[], glob: string): string[] {
    const matches = segmentMatcher(glob)
    return folders.flatMap((folder) => {
      const entry = entryAt(this.tree, top, folder, top)
      // What lies in an unknown folder is unknown under any name.
      if (entry.state === 'unknown') return [below(folder, glob)]
      const names = entry.state === 'present' && entry.isFolder ? [...this.tree.entriesOf(entry.path).keys()] : []
      return names.filter(matches).map((name) => below(folder, name))
    })
  }

  /** The context's own, and then any that is named after the Dockerfile, which only newer builders read instead. */
  get ignoreFiles(): IgnoreFile[] {
    const dockerfile = dockerfilePathOf(this.#build)
    this.#ignoreFiles ??= [
      this.#firstOf('.containerignore', '.dockerignore') ?? new IgnoreFile('', ''),
      ...[this.#firstOf(`${dockerfile}.dockerignore`, `${dockerfile}.containerignore`) ?? []].flat(),
    ]
    return this.#ignoreFiles
  }

  /** A path is out only if both kinds of ignore file say so. */
  #exclusion(path: string, isFolder: boolean): Presence | undefined {
    const patterns = this.ignoreFiles.map((file) => file.patternAgainst(path, isFolder))
    const [ignoreFile, pattern] = [this.ignoreFiles.at(-1)?.name ?? '', patterns.at(-1)]
    return pattern && patterns.every(Boolean) ? { state: 'excluded', ignoreFile, pattern } : undefined
  }

  #firstOf(...names: string[]): IgnoreFile | undefined {
    const name = names.find((candidate) => this.file(candidate).state !== 'absent')
    return name === undefined ? undefined : new IgnoreFile(name, this.read(name)?.text ?? '')
  }
}

/** Tells whether a source, which may be a glob, names a folder, one above it, or something right in it. */
export function leadOf(source: string[]): (folder: string[]) => boolean {
  const matchers = source.map(segmentMatcher)
  return (folder) =>
    source.length <= folder.length + 1 && folder.every((name, index) => matchers[index]?.(name) ?? true)
}

/** Undefined where what the build starts from is not known: an upload, or a repository that is not checked out. */
export function contextOf(
  build: BuildDescription,
  checkout: Checkout | undefined,
  isUnknown: (path: Path) => boolean = () => false,
): BuildContext | undefined {
  const { git, contextFields } = build.source
  const clone = git && build.isWellFormed && !build.source.isUpload ? checkout?.cloneOf(build) : undefined
  const fields = build.isWellFormed && (clone || !git) ? contextFields() : undefined
  return !fields || fields.some(isUnknown) ? undefined : new BuildContext(build, clone, checkout, isUnknown)
}
