// Finds the source of each build, or says why it is not here.

import { dirname, relative, resolve } from 'node:path'
import type { Checkout } from '../../model/context/context.js'
import type { BuildDescription } from '../../model/description.js'
import { isRepositoryRoot, realPathOf, repositoryRoot } from '../root.js'
import { branchNameOf, type CiJob, ciJobOf } from './ci-job.js'
import { FolderTree } from './folder-tree.js'
import { GitFault } from './git.js'
import { repositoryKey, sourceKey } from './remote.js'
import { type FoundSource, Repository } from './repository.js'

export interface SourceOptions {
  /** This folder is the source of every git build that `sources` does not name. */
  sourceRoot?: string
  /** Folders by the URL of their repository, or by `URL#REF`. */
  sources?: ReadonlyMap<string, string>
  /** The branch that the working tree will merge into. By default the CI system or git says. */
  targetBranch?: string
}

/** Why a source is not here. */
export type MissingSource = 'no-checkout' | 'other-repository' | 'address' | 'ref' | 'git'

export class Checkouts {
  readonly #sourceRoot: string | undefined
  readonly #sources: Map<string | undefined, string>
  readonly #targetBranch: string | undefined
  readonly #roots = new Map<string, string | undefined>()
  readonly #repositories = new Map<string, Repository>()
  /** What git said, by the root in which it failed. */
  readonly #faults = new Map<string, string>()
  /** The repositories for which `sourceRoot` stood in. */
  readonly #keysAtSourceRoot = new Set<string>()

  constructor({ sourceRoot, sources = new Map(), targetBranch }: SourceOptions = {}) {
    this.#sourceRoot = sourceRoot
    this.#sources = new Map([...sources].map(([url, folder]) => [sourceKey(url), folder]))
    this.#targetBranch = targetBranch
  }

  /** For the builds of one file, in the repository that holds it. `-` is in the working folder. */
  of(file: string, build?: BuildDescription): Checkout {
    const root = this.#namedSourceOf(build)?.root ?? this.#rootFor(file)
    return {
      cloneOf: (cloned) => {
        const source = this.sourceOf(file, cloned)
        return typeof source === 'string' ? undefined : source.tree
      },
      hasNothingLike: (path) => this.#ask(root, (repository) => repository.listing()?.hasNothingLike(path)) ?? false,
      // A pipeline that uploads may lie beside the manifest, or in the source.
      uploadsTo: (name) =>
        [root, this.#rootFor(file)].some((each) =>
          this.#ask(each, (repository) => repository.uploads()?.mayStart(name)),
        ),
    }
  }

  sourceOf(file: string, build: BuildDescription): FoundSource | MissingSource {
    const { git } = build.source
    const [uri, revision] = [
      git?.uri.value ?? '',
      { ref: git?.ref.value ?? '', commit: git?.commit.value || undefined },
    ]
    const key = repositoryKey(uri)
    const named = this.#namedSourceOf(build)
    if (named?.isForRef) return this.#folder(named.root)
    if (!named && this.#sourceRoot !== undefined) {
      if (key) this.#keysAtSourceRoot.add(key)
      return this.#folder(this.#sourceRoot)
    }
    if (!key || uri.includes('#')) return 'address'
    const root = named?.root ?? this.#rootFor(file)
    if (root === undefined) return 'no-checkout'
    const find = (repository: Repository): FoundSource | MissingSource => {
      const remote = repository.remoteFor(key)
      return remote === undefined && !named ? 'other-repository' : (repository.sourceAt(revision, remote) ?? 'ref')
    }
    return this.#ask(root, find) ?? 'git'
  }

  /** What the reader should know, and is not a finding. */
  notes(): string[] {
    const notes = [...this.#faults].map(([root, message]) => {
      const outcome =
        root === this.#sourceRoot
          ? 'files that git ignores count as present'
          : "no build's Dockerfile or context was read"
      return `in the checkout at ${root}, ${outcome}: ${message}`
    })
    const count = this.#keysAtSourceRoot.size
    if (count > 1)
      notes.push(
        `--source-root made one folder the source of ${count} different repositories, which can give false errors; --source URL=DIR gives each its own checkout`,
      )
    return notes
  }

  #namedSourceOf(build: BuildDescription | undefined): { root: string; isForRef: boolean } | undefined {
    const git = build?.source.git
    if (!git?.uri.value || this.#sources.size === 0) return undefined
    const [uri, ref] = [git.uri.value, git.commit.value || git.ref.value]
    const forRef = ref ? this.#sources.get(sourceKey(`${uri}#${ref}`)) : undefined
    const root = forRef ?? this.#sources.get(sourceKey(uri))
    return root === undefined ? undefined : { root, isForRef: forRef !== undefined || uri.includes('#') }
  }

  /** The working tree, whatever is checked out there. Without git, all that is on disk counts. */
  #folder(root: string): FoundSource {
    return { tree: this.#ask(root, (repository) => repository.workingTree()) ?? new FolderTree(root) }
  }

  #ask<T>(root: string | undefined, question: (repository: Repository) => T): T | undefined {
    if (root === undefined || this.#faults.has(root)) return undefined
    const repository = this.#repositories.get(root) ?? new Repository(root, this.#jobIn(root))
    this.#repositories.set(root, repository)
    try {
      return question(repository)
    } catch (error) {
      if (!(error instanceof GitFault)) throw error
      this.#faults.set(root, error.message)
      return undefined
    }
  }

  /** A pull request is for one repository, and says nothing of the branches of those that are checked out beside it. */
  #jobIn(root: string): CiJob {
    const isBeside = [...this.#sources.values()].includes(root) && realPathOf(root) !== repositoryRoot('.')
    if (isBeside) return {}
    const job = ciJobOf(process.env)
    return this.#targetBranch ? { ...job, target: branchNameOf(this.#targetBranch) } : job
  }

  #rootFor(file: string): string | undefined {
    return this.#sourceRoot ?? this.#rootAbove(dirname(resolve(file)))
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
