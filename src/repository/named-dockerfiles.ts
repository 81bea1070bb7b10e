// `check Dockerfile` judges the builds that use that file.
import { statSync } from 'node:fs'
import { basename, dirname, relative } from 'node:path'
import type { Results } from '../engine/results.js'
import { textIn } from './read.js'
import { realPathOf, repositoryRoot } from './root.js'

const MANIFEST_NAME = /\.(ya?ml|json|j2|jinja2?|tm?pl|template)$/i
const DOCKERFILE_NAME = /(?:docker|container)file(?!.*ignore$)/i
const UNUSED = 'no build that was read uses this Dockerfile; `buildgate check` lists those whose source was not read'

const firstInstruction = (text: string): string => /^[ \t]*([^#\s].*)/m.exec(text.slice(0, 65_536))?.[1] ?? ''

/** By its name, or else by its first instruction. */
export function isDockerfile(path: string): boolean {
  const name = basename(path)
  if (path === '-' || MANIFEST_NAME.test(name) || !statSync(path, { throwIfNoEntry: false })?.isFile()) return false
  return DOCKERFILE_NAME.test(name) || /^(FROM|ARG)[ \t]+[^\s:]/.test(firstInstruction(textIn(path)))
}

export class NamedDockerfiles {
  /** Where their builds may be declared: in their repositories, and in the working folder's. */
  readonly folders: string[]
  /** The paths as they were given, by their real ones. */
  readonly #files: Map<string, string>
  readonly #used = new Set<string>()

  constructor(files: string[], hasSources: boolean) {
    this.#files = new Map(files.map((file) => [realPathOf(file), file]))
    const starts = [...files.map(dirname), ...(hasSources ? ['.'] : [])]
    this.folders = [...new Set(starts.map((folder) => relative('', repositoryRoot(folder) ?? '.') || '.'))]
  }

  /** Told of each build's Dockerfile, it says whether that is one of these. */
  claims(dockerfile: string | undefined): boolean {
    const real = dockerfile && realPathOf(dockerfile)
    if (!real || !this.#files.has(real)) return false
    this.#used.add(real)
    return true
  }

  skipUnused(results: Results): void {
    for (const [real, file] of this.#files) if (!this.#used.has(real)) results.skip({ file, reason: UNUSED })
  }
}
