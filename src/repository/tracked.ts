// What git tracks. An ignore file says nothing about those paths, and whoever clones the repository gets them.
import { existsSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { askGit, GitFault } from './checkout/git.js'
import { pathFrom, repositoryRoot } from './root.js'

/** The tracked files and the folders above them, or undefined if git cannot say. */
function trackedIn(root: string): Set<string> | undefined {
  const paths = new Set<string>()
  const git = join(root, '.git')
  if (statSync(git).isDirectory() && !existsSync(join(git, 'index'))) return paths
  try {
    for (const file of askGit(root, ['ls-files', '-z']))
      for (let path = file; !paths.has(path); path = dirname(path)) paths.add(path)
    return paths
  } catch (error) {
    if (error instanceof GitFault) return undefined
    throw error
  }
}

/** Asks git once for each repository, and only when a path is in doubt. */
export class Tracked {
  readonly #byRoot = new Map<string, Set<string> | undefined>()

  /** Whether git tracks a real path or something under it. Undefined with no repository, or no git that will read it. */
  has(real: string): boolean | undefined {
    const root = repositoryRoot(dirname(real))
    if (root === undefined) return undefined
    if (!this.#byRoot.has(root)) this.#byRoot.set(root, trackedIn(root))
    return this.#byRoot.get(root)?.has(pathFrom(root, real))
  }
}
