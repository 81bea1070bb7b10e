// One folder that is the source of builds. Each question costs a run of git, so it is asked once, and only when needed.
import type { SourceTree } from '../../model/context/tree.js'
import { isRepositoryRoot } from '../root.js'
import type { CiJob } from './ci-job.js'
import { CommitTree } from './commit-tree.js'
import { FolderTree } from './folder-tree.js'
import { remotesOf } from './git.js'
import { GitListing } from './git-listing.js'
import { Refs, WORKING_TREE } from './refs.js'
import { repositoryKey } from './remote.js'
import { Uploads } from './uploads.js'

export interface Revision {
  /** Empty for the default branch. */
  ref: string
  /** A Build that names its commit builds that one, whatever its ref. */
  commit?: string
}

export interface FoundSource {
  tree: SourceTree
  /** The ref or commit, where the tree is not the working tree. */
  readAt?: string
}

/** Its methods throw a GitFault. */
export class Repository {
  readonly #root: string
  readonly #job: CiJob
  readonly #refs = new Map<string, Refs>()
  readonly #commits = new Map<string, SourceTree>()
  #remotes: { name: string; url: string }[] | undefined
  #listing: GitListing | undefined
  #tree: SourceTree | undefined
  #uploads: Uploads | undefined

  constructor(root: string, job: CiJob) {
    this.#root = root
    this.#job = job
  }

  /** The name of the remote with that `repositoryKey`. */
  remoteFor(key: string): string | undefined {
    if (isRepositoryRoot(this.#root)) this.#remotes ??= remotesOf(this.#root)
    return this.#remotes?.find(({ url }) => repositoryKey(url) === key)?.name
  }

  /** Undefined where the clone does not hold the revision. A folder that is not a clone stands for every revision. */
  sourceAt({ ref, commit }: Revision, remote = 'origin'): FoundSource | undefined {
    if (!isRepositoryRoot(this.#root)) return { tree: this.workingTree() }
    const refs = this.#refs.get(remote) ?? new Refs(this.#root, remote, this.#job)
    this.#refs.set(remote, refs)
    const object = commit ? refs.commit(commit) : refs.resolve(ref)
    if (object === undefined) return undefined
    if (object === WORKING_TREE) return { tree: this.workingTree() }
    const tree = this.#commits.get(object) ?? new CommitTree(this.#root, object)
    this.#commits.set(object, tree)
    return { tree, readAt: commit || ref }
  }

  listing(): GitListing | undefined {
    if (isRepositoryRoot(this.#root)) this.#listing ??= new GitListing(this.#root)
    return this.#listing
  }

  uploads(): Uploads | undefined {
    if (isRepositoryRoot(this.#root)) this.#uploads ??= new Uploads(this.#root)
    return this.#uploads
  }

  workingTree(): SourceTree {
    this.#tree ??= new FolderTree(this.#root, this.listing())
    return this.#tree
  }
}
