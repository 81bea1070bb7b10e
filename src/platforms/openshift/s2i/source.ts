// What S2I takes from the source: its scripts, its environment file, and the rest less what .s2iignore names.

import { below, entryAt, type SourceFile, type SourceTree } from '../../../model/context/tree.js'
import { ENVIRONMENT_FILE, type Environment, readEnvironment } from './environment.js'
import { IGNORE_FILE, S2iIgnore } from './s2iignore.js'

export const SCRIPT_NAMES = ['assemble', 'run', 'save-artifacts'] as const
export type ScriptName = (typeof SCRIPT_NAMES)[number]

/** The second is the old name. */
export const SCRIPT_FOLDERS = ['.s2i/bin', '.sti/bin']

export interface SourceScript {
  /** From contextDir. */
  path: string
  /** Undefined where it cannot be read, or is a link or emptied. */
  file: SourceFile | undefined
  /** Where it leads, if the script itself is a symbolic link. */
  linkTarget: string | undefined
  /** Whether .s2iignore names the file, of which S2I then makes an empty copy. */
  isEmptied: boolean
}

export class S2iSource {
  readonly tree: SourceTree
  /** contextDir in the tree. */
  readonly folder: string
  readonly ignore: S2iIgnore
  readonly environment: Environment

  constructor(tree: SourceTree, folder: string) {
    this.tree = tree
    this.folder = folder
    this.ignore = new S2iIgnore(tree, folder, this.read(IGNORE_FILE))
    this.environment = readEnvironment(this.ignore.covering(ENVIRONMENT_FILE) ? undefined : this.read(ENVIRONMENT_FILE))
  }

  /** A file as it is in the repository, whether or not it is ignored. */
  read(path: string): SourceFile | undefined {
    const entry = entryAt(this.tree, this.folder, path, this.folder)
    return entry.state === 'present' && !entry.isFolder ? this.tree.read(entry.path) : undefined
  }

  /** For a file that has CRLF line ends here, whether a clone has them too. */
  keepsCrlf(path: string): boolean {
    const entry = entryAt(this.tree, this.folder, path, this.folder)
    return entry.state === 'present' && this.tree.keepsCrlf(entry.path)
  }

  /** The names in a folder, whether or not they are ignored. */
  namesIn(path: string): string[] {
    const entry = entryAt(this.tree, this.folder, path, this.folder)
    return entry.state === 'present' && entry.isFolder ? [...this.tree.entriesOf(entry.path).keys()] : []
  }

  script(name: ScriptName): SourceScript | undefined {
    for (const folder of SCRIPT_FOLDERS) {
      const path = `${folder}/${name}`
      const home = entryAt(this.tree, this.folder, folder, this.folder)
      // S2I does not see a link that leads nowhere.
      if (home.state !== 'present' || !home.isFolder || this.ignore.covering(folder)) continue
      if (entryAt(this.tree, this.folder, path, this.folder).state === 'absent') continue
      if (this.tree.entriesOf(home.path).get(name) === 'link')
        return { path, file: undefined, linkTarget: this.tree.targetOf(below(home.path, name)), isEmptied: false }
      const isEmptied = this.ignore.matches.has(path)
      return { path, file: isEmptied ? undefined : this.read(path), linkTarget: undefined, isEmptied }
    }
    return undefined
  }

  /**
   * S2I's copy skips ignored folders and empties ignored files. It then deletes what the copied .s2iignore names, which
   * is nothing where that file has emptied itself.
   */
  get keepsEmptyFiles(): boolean {
    return this.ignore.matches.has(IGNORE_FILE)
  }
}
