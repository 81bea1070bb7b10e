// A chart as it lies in the repository, with the charts that it depends on and that lie there too.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { type JsonRecord, listOf, recordOf, textOf } from '../../../common/json.js'
import { LARGEST_FILE } from '../../../manifests/encoding.js'
import { documentsIn } from '../../../syntax/parse.js'
import { isInCheckout } from '../../links.js'
import { textIn } from '../../read.js'
import { realPathOf } from '../../root.js'

export const mapIn = (file: string): JsonRecord => recordOf(documentsIn(textIn(file))[0]?.value)

/** A packed chart's files as one text: tar stores them as they are. */
export function packedText(file: string): string {
  try {
    return statSync(file).isFile()
      ? gunzipSync(readFileSync(file), { maxOutputLength: LARGEST_FILE }).toString('latin1')
      : ''
  } catch {
    // Helm cannot read it either.
    return ''
  }
}

/** Far more than real charts have. Each dependency of a dependency counts. */
const MOST_SUBCHARTS = 200

export class ChartFolder {
  /** A real path. */
  readonly folder: string
  readonly name: string
  readonly isLibrary: boolean
  /** As Helm reaches them, through links too. */
  readonly files: string[] = []
  /** Links out of the boundary, through which a template could read any file of the machine. */
  readonly escapes: string[] = []
  /** By the name or the alias under which this one knows them. */
  readonly subcharts = new Map<string, ChartFolder>()
  /** Those of them that a `file://` repository names, and that `helm dependency build` has not copied here. */
  readonly linked: ChartFolder[] = []
  /** The entries of its `dependencies`, and the names of those that are not in the repository. */
  readonly dependencies: JsonRecord[]
  readonly missing: string[] = []
  readonly #boundary: string

  constructor(folder: string, boundary: string, budget = { subcharts: MOST_SUBCHARTS }) {
    const { name, type, dependencies } = mapIn(join(folder, 'Chart.yaml'))
    this.folder = folder
    this.name = textOf(name)
    this.isLibrary = type === 'library'
    this.#boundary = boundary
    this.#list(folder, new Set([folder]))
    // A chart of apiVersion v1 lists them in a file of its own.
    const declared = listOf(dependencies ?? mapIn(join(folder, 'requirements.yaml')).dependencies).map(recordOf)
    this.dependencies = declared
    const add = (path: string): ChartFolder[] => {
      if (budget.subcharts-- <= 0) return []
      const subchart = new ChartFolder(realPathOf(path), boundary, budget)
      const aliases = declared
        .filter((dependency) => dependency.name === subchart.name)
        .map(({ alias }) => textOf(alias))
      for (const alias of aliases.length > 0 ? aliases : ['']) this.subcharts.set(alias || subchart.name, subchart)
      return [subchart]
    }
    const inCharts = this.#below('charts')
    for (const file of inCharts)
      if (basename(file) === 'Chart.yaml' && join(file, '../../..') === folder) add(dirname(file))
    for (const { name, alias, repository } of declared) {
      const isPacked = inCharts.some((file) => file.endsWith('.tgz') && basename(file).startsWith(`${name}-`))
      if (isPacked || this.subcharts.has(textOf(alias) || textOf(name))) continue
      const path = this.#localPath(textOf(repository))
      if (path) this.linked.push(...add(path))
      else if (!this.missing.includes(textOf(name))) this.missing.push(textOf(name))
    }
  }

  #localPath(repository: string): string | undefined {
    if (!repository.startsWith('file://')) return undefined
    const path = realPathOf(resolve(this.folder, repository.slice('file://'.length)))
    return isInCheckout(this.#boundary, path) && textIn(join(path, 'Chart.yaml')) ? path : undefined
  }

  get templates(): string[] {
    return this.#below('templates')
  }

  /** The templates that run with its values: its own, and those of its library charts. */
  get templateTexts(): string[] {
    const libraries = [...new Set(this.subcharts.values())].filter(({ isLibrary }) => isLibrary)
    const packed = this.#below('charts')
      .filter((file) => file.endsWith('.tgz'))
      .map(packedText)
      .filter((text) => /[\n\0]type: library\b/.test(text))
    return [...this.templates.map(textIn), ...libraries.flatMap(({ templateTexts }) => templateTexts), ...packed]
  }

  /** Itself, and every chart below it. */
  get family(): ChartFolder[] {
    return [this, ...[...new Set(this.subcharts.values())].flatMap(({ family }) => family)]
  }

  /** The file of a `# Source:` comment, less its first step. Undefined for one in a packed chart. */
  templateAt([first, name = '', ...rest]: string[]): string | undefined {
    if (first === 'charts') return this.subcharts.get(name)?.templateAt(rest)
    // A template can print such a comment itself.
    const file = join(this.folder, first ?? '', name, ...rest)
    return this.files.includes(file) ? file : undefined
  }

  #below(name: string): string[] {
    const start = join(this.folder, name, sep)
    return this.files.filter((file) => file.startsWith(start))
  }

  #list(folder: string, followed: Set<string>): void {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = join(folder, entry.name)
      if (entry.name === '.git') continue
      if (entry.isSymbolicLink()) this.#follow(path, followed)
      else if (!entry.isDirectory()) this.files.push(path)
      else this.#list(path, followed)
    }
  }

  #follow(link: string, followed: Set<string>): void {
    const real = realPathOf(link)
    // A link that dangles is its own real path.
    if (real === link || followed.has(real)) return
    if (!isInCheckout(this.#boundary, real)) this.escapes.push(link)
    else if (statSync(real).isDirectory()) this.#list(link, followed.add(real))
    else this.files.push(link)
  }
}
