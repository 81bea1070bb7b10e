// The files that the paths on a command line stand for.
import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, sep } from 'node:path'
import { attempt } from '../common/errors.js'
import { GitIgnores } from './git-ignores.js'
import type { IgnoreMatcher } from './globs.js'
import { checkoutOf, isInCheckout } from './links.js'
import { realPathOf } from './root.js'
import { Tracked } from './tracked.js'

export interface InputFile {
  /** `-` is stdin. */
  file: string
  /** False for a file that was only found in a folder. */
  isNamed: boolean
  /** Set for a link that leads out of the checkout, and is not to be read. */
  leadsOut?: boolean
}

export const KUSTOMIZATIONS = ['kustomization.yaml', 'kustomization.yml', 'Kustomization']
export const CHART = 'Chart.yaml'
export const MANIFEST = /\.((ya?ml|json)(\.(tm?pl|template))?|j2|jinja2?)$|(^|[/\\])Kustomization$/i

class Walk {
  /** By their real paths. */
  readonly inputs = new Map<string, InputFile>()
  readonly links: [path: string, root: string][] = []
  readonly #folders = new Set<string>()
  /** The real paths that the command line names. */
  readonly #named: string[] = []
  readonly #tracked = new Tracked()
  readonly #isIgnored: IgnoreMatcher

  constructor(isIgnored: IgnoreMatcher) {
    this.#isIgnored = isIgnored
  }

  async named(path: string, isNamed: boolean): Promise<void> {
    if (path !== '-') this.#named.push(realPathOf(path))
    if (path === '-') this.inputs.set(path, { file: path, isNamed: true })
    else if (attempt(`cannot read ${path}`, () => statSync(path)).isDirectory()) await this.#start(path, path)
    else if (!this.#isIgnored(path, '')) this.inputs.set(realPathOf(path), { file: path, isNamed })
  }

  /** Links come last, so that a file is known by its own name where it has one. */
  async link(path: string, root: string): Promise<void> {
    let real: string
    try {
      real = realpathSync.native(path)
    } catch {
      // A link that dangles or loops leads to no manifest.
      return
    }
    const stats = statSync(real)
    if (!stats.isDirectory() && !(stats.isFile() && MANIFEST.test(path))) return
    const folder = realPathOf(dirname(path))
    const own = join(folder, basename(path))
    const bounds = [checkoutOf(folder) ?? [], this.#named].flat()
    if (!bounds.some((bound) => isInCheckout(bound, real)))
      this.inputs.set(own, { file: path, isNamed: false, leadsOut: true })
    else if (stats.isDirectory()) await this.#start(path, root)
    // It is the link's own name that makes its folder an overlay or a chart.
    else this.#file(path, [...KUSTOMIZATIONS, CHART].includes(basename(path)) ? own : real)
  }

  #file(file: string, real: string): void {
    if (!this.inputs.has(real)) this.inputs.set(real, { file, isNamed: false })
  }

  /** Whether a path is one that git ignores, or `node_modules`, and was not added by force. */
  #isUntracked(real: string, isFolder: boolean, ignores: GitIgnores): boolean {
    if (real.endsWith(`${sep}node_modules`)) return !this.#tracked.has(real)
    return ignores.has(isFolder ? real + sep : real) && this.#tracked.has(real) === false
  }

  async #start(folder: string, root: string): Promise<void> {
    const real = realPathOf(folder)
    await this.#folder(folder, real, root, await GitIgnores.above(real))
  }

  async #folder(folder: string, real: string, root: string, outer: GitIgnores): Promise<void> {
    if (this.#folders.has(real)) return
    this.#folders.add(real)
    const entries: Dirent[] = attempt(`cannot read ${folder}`, () => readdirSync(folder, { withFileTypes: true }))
    const ignores = entries.some(({ name }) => name === '.gitignore') ? await outer.with(real) : outer
    // Normalised once, rather than for each entry.
    const [prefix, realPrefix] = [join(folder, '_').slice(0, -1), join(real, sep)]
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const { name } = entry
      const isFolder = entry.isDirectory()
      const isWanted = isFolder || entry.isSymbolicLink() || (entry.isFile() && MANIFEST.test(name))
      if (!isWanted || name === '.git' || this.#isIgnored(prefix + name, root)) continue
      if (this.#isUntracked(realPrefix + name, isFolder, ignores)) continue
      if (isFolder) await this.#folder(prefix + name, realPrefix + name, root, ignores)
      else if (entry.isFile()) this.#file(prefix + name, realPrefix + name)
      else this.links.push([prefix + name, root])
    }
  }
}

/** Each file once, by its real path. Throws a BuildgateError for a path that cannot be read. */
export async function listInputs(
  paths: string[],
  isIgnored: IgnoreMatcher,
  asFound = false,
): Promise<Map<string, InputFile>> {
  const walk = new Walk(isIgnored)
  for (const path of paths) await walk.named(path, !asFound)
  for (const [path, root] of walk.links) await walk.link(path, root)
  return walk.inputs
}
