// Which builds a checkout is the source of.
import { dirname, relative, resolve } from 'node:path'
import type { DecodedBuild } from '../../model/build.js'
import type { Checkout } from '../../model/context/context.js'
import type { SourceTree } from '../../model/context/tree.js'
import { isRepositoryRoot } from '../root.js'
import { FolderTree } from './folder-tree.js'
import { branchOf, GitFault, remotesOf } from './git.js'
import { GitListing } from './git-listing.js'
import { repositoryKey } from './remote.js'
import { Uploads } from './uploads.js'

/** Each question costs a run of git, so it is asked once, and only if a build needs it. */
class Repository {
  readonly #root: string
  #remotes: Set<string | undefined> | undefined
  #branch: string | undefined
  #listing: GitListing | undefined
  #tree: SourceTree | undefined
  #uploads: Uploads | undefined

  constructor(root: string) {
    this.#root = root
  }

  isSourceOf({ source: { git }, spec }: DecodedBuild): boolean {
    const key = repositoryKey(git?.uri ?? '')
    // A Build that names its commit builds that one.
    if (!key || spec.revision?.git?.commit || git?.uri?.includes('#')) return false
    this.#remotes ??= new Set(remotesOf(this.#root).map(repositoryKey))
    if (!this.#remotes.has(key) || !git?.ref) return this.#remotes.has(key)
    this.#branch ??= branchOf(this.#root)
    return this.#branch === git.ref || this.#branch === `refs/heads/${git.ref}`
  }

  listing(): GitListing | undefined {
    if (isRepositoryRoot(this.#root)) this.#listing ??= new GitListing(this.#root)
    return this.#listing
  }

  uploads(): Uploads | undefined {
    if (isRepositoryRoot(this.#root)) this.#uploads ??= new Uploads(this.#root)
    return this.#uploads
  }

  tree(): SourceTree {
    this.#tree ??= new FolderTree(this.#root, this.listing())
    return this.#tree
  }
}

export class Checkouts {
  /** What the reader should know, and is no finding. */
  readonly notes: string[] = []
  readonly #sourceRoot: string | undefined
  readonly #roots = new Map<string, string | undefined>()
  /** Undefined for one that git failed in. */
  readonly #repositories = new Map<string, Repository | undefined>()
  #withoutGit: SourceTree | undefined

  /** `sourceRoot` is the source of every build, whatever its git.uri. */
  constructor(sourceRoot?: string) {
    this.#sourceRoot = sourceRoot
  }

  /** For the builds of one file, in the repository that holds it. `-` is in the working folder. */
  of(file: string): Checkout {
    return {
      cloneOf: (build) =>
        this.#ask(file, (repository) =>
          this.#sourceRoot !== undefined || repository.isSourceOf(build) ? repository.tree() : undefined,
        ) ?? this.#withoutGit,
      hasNothingLike: (path) => this.#ask(file, (repository) => repository.listing()?.hasNothingLike(path)) ?? false,
      uploadsTo: (name) => this.#ask(file, (repository) => repository.uploads()?.mayStart(name)) ?? false,
    }
  }

  #ask<T>(file: string, question: (repository: Repository) => T): T | undefined {
    const root = this.#sourceRoot ?? this.#rootAbove(dirname(resolve(file)))
    if (root === undefined) return undefined
    if (!this.#repositories.has(root)) this.#repositories.set(root, new Repository(root))
    const repository = this.#repositories.get(root)
    try {
      return repository && question(repository)
    } catch (error) {
      if (!(error instanceof GitFault)) throw error
      this.#giveUpGit(root, error)
      return undefined
    }
  }

  #giveUpGit(root: string, { message }: GitFault): void {
    this.#repositories.set(root, undefined)
    if (this.#sourceRoot !== undefined) this.#withoutGit = new FolderTree(root)
    const outcome = this.#withoutGit
      ? 'files that git ignores count as present'
      : "no build's Dockerfile or context was read"
    this.notes.push(`in the checkout at ${root}, ${outcome}: ${message}`)
  }

  /** From the working folder, as findings name their files. */
  #rootAbove(folder: string): string | undefined {
    if (!this.#roots.has(folder)) {
      const parent = dirname(folder)
      if (isRepositoryRoot(folder)) this.#roots.set(folder, relative('', folder) || '.')
      else this.#roots.set(folder, parent === folder ? undefined : this.#rootAbove(parent))
    }
    return this.#roots.get(folder)
  }
}
