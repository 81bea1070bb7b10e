// The files that a clone of a build's repository has. Paths are from its top, with "/", and '' is the top itself.

export interface SourceFile {
  /** As reports name it. */
  file: string
  text: string
  /** Whether the file starts with a byte order mark, which `text` leaves out. */
  hasByteOrderMark?: boolean
}

/** `unknown` is a folder whose content cannot be seen, such as a submodule that is not checked out. */
export type EntryKind = 'file' | 'folder' | 'link' | 'unknown'

/** Its methods are given only paths that pass through no link. */
export interface SourceTree {
  /** For whoever needs the files' bytes: the folder on disk and, unless they are its own files, a commit of its repository. */
  readonly location?: { root: string; commit?: string }
  entriesOf(folder: string): ReadonlyMap<string, EntryKind>
  targetOf(link: string): string | undefined
  /** Undefined for a file that cannot be read. */
  read(file: string): SourceFile | undefined
  /** A file's execute bit, as a clone would have it. Undefined for what is no file. */
  isExecutable(path: string): boolean | undefined
  /** For a file that has CRLF line ends here, whether a clone surely has them too. */
  keepsCrlf(file: string): boolean
  isIgnoredByGit(path: string): boolean
}

const NOTHING = new Map<string, EntryKind>()

/** What a build with no repository starts from. */
export const EMPTY_TREE: SourceTree = {
  entriesOf: () => NOTHING,
  targetOf: () => undefined,
  read: () => undefined,
  isExecutable: () => undefined,
  keepsCrlf: () => true,
  isIgnoredByGit: () => false,
}

export type TreeEntry =
  | { state: 'present'; path: string; isFolder: boolean }
  /** `folder` is as far as the path leads, and lacks `name`. */
  | { state: 'absent'; folder: string; name: string }
  | { state: 'unknown' }

const MOST_LINKS = 40

export const below = (folder: string, name: string): string => (folder && name ? `${folder}/${name}` : folder || name)

export const parentOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0))

export const segmentsOf = (path: string): string[] => path.split('/').filter((name) => name !== '' && name !== '.')

function stepFrom(tree: SourceTree, folder: string, name: string, floor: string): [string, EntryKind | undefined] {
  if (name !== '..') return [below(folder, name), tree.entriesOf(folder).get(name)]
  return [parentOf(folder), folder === floor ? 'unknown' : 'folder']
}

/** Follows a path from a folder. Where a link leads out of `floor`, or round in a circle, the answer is unknown. */
export function entryAt(tree: SourceTree, start: string, path: string, floor = ''): TreeEntry {
  const ahead = segmentsOf(path).reverse()
  let [current, isFolder, links] = [start, true, 0]
  for (let name = ahead.pop(); name !== undefined; name = ahead.pop()) {
    const [next, kind] = stepFrom(tree, current, name, floor)
    if (!kind || !isFolder) return { state: 'absent', folder: current, name }
    if (kind === 'file' || kind === 'folder') {
      current = next
      isFolder = kind === 'folder'
      continue
    }
    const target = kind === 'link' && ++links <= MOST_LINKS ? tree.targetOf(next) : undefined
    if (target === undefined || target.startsWith('/')) return { state: 'unknown' }
    ahead.push(...segmentsOf(target).reverse())
  }
  return { state: 'present', path: current, isFolder }
}
