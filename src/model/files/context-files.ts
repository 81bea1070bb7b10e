// The build context, as files that a COPY can take. Its paths start with "/".

import { type BuildContext, rooted } from '../context/context.js'
import { isGlob } from '../context/glob.js'
import type { BuildDescription, Input } from '../description.js'
import { MOST_INPUTS } from '../limits.js'
import type { KeysOf } from '../neighbours/known-data.js'
import { overlaps } from '../unix-path.js'
import { ABSENT, type Entry, type FileSource, FOLDER, UNKNOWN_ENTRY } from './entry.js'
import { folderOf, nameOf } from './paths.js'

export class ContextFiles implements FileSource {
  readonly #context: BuildContext | undefined
  readonly #keysOf: KeysOf
  readonly #inputs: { input: Input; folder: string }[]
  /** Where source images put their files, from the top of the repository. */
  readonly #imageFolders: string[]
  readonly #entries = new Map<string, Entry>()

  constructor({ source }: BuildDescription, context: BuildContext | undefined, keysOf: KeysOf) {
    this.#imageFolders = source.images.flatMap(({ copies }) => copies.map((copy) => rooted(copy.destinationDir.value)))
    this.#context = source.inputs.length + this.#imageFolders.length > MOST_INPUTS ? undefined : context
    this.#keysOf = keysOf
    this.#inputs = source.inputs.slice(0, MOST_INPUTS).map((input) => ({ input, folder: rooted(input.folder) }))
  }

  at(path: string): Entry {
    const entry = this.#entries.get(path) ?? this.#find(path)
    this.#entries.set(path, entry)
    return entry
  }

  namesIn(folder: string): string[] | undefined {
    const context = this.#context
    const found = context?.source(folder)
    if (!context || found?.state !== 'present' || this.#mayHoldImageFiles(found.path)) return undefined
    const isAddedTo = this.#inputs.some((input) => input.folder === folder || folderOf(input.folder) === folder)
    return isAddedTo ? undefined : [...context.tree.entriesOf(found.path).keys()]
  }

  /** Whether the ignore file keeps a path out of every COPY. */
  isExcluded(path: string): boolean {
    return this.#context?.source(path).state === 'excluded'
  }

  #mayHoldImageFiles(path: string): boolean {
    return this.#imageFolders.some((folder) => overlaps(folder, rooted(path)))
  }

  #find(path: string): Entry {
    if (path === '/') return FOLDER
    const context = this.#context
    const found = isGlob(path) ? undefined : context?.source(path)
    if (found?.state === 'excluded') return ABSENT
    if (this.#inputs.some(({ folder }) => folder === path)) return FOLDER
    const holders = this.#inputs.filter(({ folder }) => folder === folderOf(path)).map(({ input }) => input)
    const answers = holders.map(({ type, name }) => this.#keysOf(type, name)?.has(nameOf(path)))
    const input = holders[answers.lastIndexOf(true)]
    if (input) return { kind: 'file', origin: { type: 'input', input } }
    if (!context || !found || found.state === 'unknown' || context.mayBeUploaded(path)) return UNKNOWN_ENTRY
    const mayBeKey = answers.includes(undefined)
    if (found.state !== 'present') return mayBeKey ? UNKNOWN_ENTRY : ABSENT
    const origin = { type: 'context', path: found.path } as const
    if (found.isFolder) return { kind: 'folder', origin }
    const isLinked = rooted(found.path) !== rooted(`${context.contextDir}${path}`)
    if (isLinked || mayBeKey || this.#mayHoldImageFiles(found.path)) return { kind: 'file', origin }
    const text = (): string | undefined => clonedText(context, found.path)
    return { kind: 'file', origin, isExecutable: context.tree.isExecutable(found.path), text }
  }
}

/** A file's text. Undefined where a clone may have other line ends, or the text leaves out a byte order mark. */
export function clonedText({ tree }: BuildContext, path: string): string | undefined {
  const file = tree.read(path)
  return !file || file.hasByteOrderMark || (file.text.includes('\r\n') && !tree.keepsCrlf(path)) ? undefined : file.text
}
