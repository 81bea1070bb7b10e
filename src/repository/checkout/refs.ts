// What a build's `ref` stands for in a clone: the working tree, a commit, or nothing.
import { branchNameOf, type CiJob } from './ci-job.js'
import { askGit, askGitText } from './git.js'

const USUAL_DEFAULTS = ['main', 'master']
/** Work on such a branch stays there. */
const RELEASE_BRANCH = /^(?:(?:releases?|stable|maint|support)(?:[-/_]v?\d.*)?|v?\d+\.[\dx.]+)$/
/** Feature branches start from these too, where a repository has them. */
const DEVELOPMENT_BRANCH = /^(?:dev|devel|develop|development)$/

export const WORKING_TREE = Symbol('the working tree')

/** Its constructor and its methods throw a GitFault. */
export class Refs {
  readonly #root: string
  readonly #remote: string
  readonly #job: CiJob
  /** Object names, by the full names of their refs. */
  readonly #objects = new Map<string, string>()
  readonly #current: string | undefined
  readonly #default: string | undefined
  readonly #resolved = new Map<string, string | typeof WORKING_TREE | undefined>()

  /** `remote` is the name of the remote that the builder would clone. */
  constructor(root: string, remote: string, job: CiJob) {
    this.#root = root
    this.#remote = remote
    this.#job = job
    let remoteHead = ''
    for (const line of askGitText(root, ['for-each-ref', '--format=%(refname) %(objectname) %(symref)']).split('\n')) {
      const [name = '', object = '', target = ''] = line.split(' ')
      if (name === `refs/remotes/${remote}/HEAD`) remoteHead = target.slice(`refs/remotes/${remote}/`.length)
      else if (name) this.#objects.set(name, object)
    }
    const checkedOut = branchNameOf(askGitText(root, ['symbolic-ref', '-q', 'HEAD']))
    this.#current = checkedOut || job.branch
    this.#default =
      job.defaultBranch ?? (remoteHead || USUAL_DEFAULTS.find((name) => name === checkedOut || this.#tipOf(name)))
  }

  /** An empty ref is the default branch. Undefined where the clone does not hold the ref. */
  resolve(ref: string): string | typeof WORKING_TREE | undefined {
    if (!this.#resolved.has(ref)) this.#resolved.set(ref, this.#resolve(ref === 'HEAD' ? '' : ref))
    return this.#resolved.get(ref)
  }

  /** Nothing from a manifest but hexadecimal digits reaches git's command line. */
  commit(name: string): string | undefined {
    if (!/^[\da-f]{4,64}$/i.test(name)) return undefined
    return askGitText(this.#root, ['rev-parse', '-q', '--verify', `${name}^{commit}`]) || undefined
  }

  #resolve(ref: string): string | typeof WORKING_TREE | undefined {
    const branch = branchNameOf(ref) || this.#default
    if (branch === undefined || branch === this.#current || branch === this.#job.target) return WORKING_TREE
    // As `git checkout` does in the builder's fresh clone, a tag wins over a branch.
    const tag = this.#objects.get(ref.startsWith('refs/tags/') ? ref : `refs/tags/${ref.replace(/^tags\//, '')}`)
    if (tag) return tag
    if (ref.replace(/^refs\/tags\//, '') === this.#job.tag) return WORKING_TREE
    if (this.#job.target === undefined && this.#willMergeInto(branch)) return WORKING_TREE
    return this.#tipOf(branch) ?? this.#objects.get(ref) ?? this.commit(ref)
  }

  /** The builder clones what was pushed, so the remote's branch wins over the local one. */
  #tipOf(branch: string): string | undefined {
    return this.#tipsOf(branch)[0]
  }

  #tipsOf(branch: string): string[] {
    return [`refs/remotes/${this.#remote}/${branch}`, `refs/heads/${branch}`].flatMap(
      (name) => this.#objects.get(name) ?? [],
    )
  }

  /** With no pull request to say so, work merges into the branch that it started from. The default branch wins a tie. */
  #willMergeInto(branch: string): boolean {
    const current = this.#current
    if (this.#job.tag || (current && (current === this.#default || RELEASE_BRANCH.test(current)))) return false
    const isDefault = this.#default ? branch === this.#default : USUAL_DEFAULTS.includes(branch)
    const tips = this.#tipsOf(branch)
    const head = askGitText(this.#root, ['rev-parse', '-q', '--verify', 'HEAD'])
    if (tips.length === 0 || !head) return isDefault
    const ownCommits = this.#commitsNotIn(tips)
    // An old commit or tag of the branch is not work in progress.
    if (ownCommits === 0 && !current && !tips.includes(head)) return false
    const defaults = this.#tipsOf(this.#default ?? '')
    if (!isDefault && (defaults.length === 0 || ownCommits >= this.#commitsNotIn(defaults))) return false
    const others = this.#longLivedBranches().flatMap((name) => this.#tipsOf(name))
    return others.length === 0 || ownCommits === this.#commitsNotIn([...tips, ...others])
  }

  #longLivedBranches(): string[] {
    return [...this.#objects.keys()]
      .map((name) => branchNameOf(name.replace(`refs/remotes/${this.#remote}/`, '')))
      .filter((name) => name !== this.#current && (RELEASE_BRANCH.test(name) || DEVELOPMENT_BRANCH.test(name)))
  }

  #commitsNotIn(tips: string[]): number {
    const input = ['HEAD', ...tips.map((tip) => `^${tip}`), ''].join('\n')
    return Number(askGit(this.#root, ['rev-list', '--count', '--stdin'], input).join(''))
  }
}
