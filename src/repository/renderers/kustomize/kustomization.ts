// A kustomization as it is written: what it includes, what it patches, and whether it is safe to hand to kustomize.
import { realpathSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { listOf, recordOf, textOf } from '../../../common/json.js'
import type { Path } from '../../../common/path.js'
import { quote } from '../../../common/text.js'
import { documentsIn } from '../../../syntax/parse.js'
import { type Document, type Node, resolved } from '../../../syntax/tree.js'
import { isInCheckout } from '../../links.js'
import { KUSTOMIZATIONS } from '../../walk.js'
import { type Patch, patchesIn } from './patches.js'
import type { WrittenFile, WrittenFiles } from './written-files.js'

export interface Obstacle {
  reason: string
  /** Whether what kustomize would fetch may hold builds of its own. */
  isRemote: boolean
}

/** Go reads JSON keys in any letter case. */
const folded = (key: string): string => key.toUpperCase().toLowerCase()

/** kustomize clones these even where a folder of that name exists. */
const isRemote = (entry: string): boolean =>
  /^[^/]*:|^[\w.-]+@|^(github\.com|gitlab\.com|bitbucket\.org)\//i.test(entry)

const FILE_KEYS = /^(paths?|files|envs?|crds|configurations|patchesstrategicmerge|targetfilepath)$/

/** A URL where kustomize takes a file's name. It looks at every entry, those that a later one overrides too. */
function urlIn(written: Node, isFile = false): string | undefined {
  const node = resolved(written)
  if (node.kind === 'list') return node.items.map((item) => urlIn(item, isFile)).find(Boolean)
  if (node.kind === 'map')
    return node.entries.map((entry) => urlIn(entry.node, FILE_KEYS.test(folded(entry.name)))).find(Boolean)
  return isFile && /^([^=\n]*=)?https?:/i.test(textOf(node.value)) ? textOf(node.value) : undefined
}

const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

const kustomizationIn = (folder: string): string | undefined =>
  KUSTOMIZATIONS.map((name) => join(folder, name)).find(isFile)

export class Kustomization {
  readonly file: string
  readonly written: WrittenFile
  /** The kustomization files of its bases and components, and the real paths of its own resources. */
  readonly includes: string[] = []
  readonly resources: string[] = []
  readonly patchFiles: string[] = []
  readonly patches: Patch[] = []
  readonly obstacles: Obstacle[] = []
  /** Whether it may change a build in a way that its patches do not show. */
  mayAlterAnything: boolean
  readonly #files: WrittenFiles
  readonly #root: string | undefined

  /** Nothing outside `root`, the repository's, is read. */
  constructor(file: string, root: string | undefined, files: WrittenFiles) {
    this.file = file
    this.#root = root
    this.#files = files
    this.written = files.read(this.#local(file) ?? '')
    const { documents } = this.written
    if (documents.length === 0) this.#obstruct(`${files.shown(file)} is empty or does not parse`)
    this.mayAlterAnything = this.items('replacements', 'transformers', 'configurations', 'crds', 'vars').length > 0
    this.#refuseUrls(documents)
    for (const { value } of this.items('resources', 'bases')) this.#include(textOf(value))
    for (const { value } of this.items('components')) if (!this.#include(textOf(value))) this.mayAlterAnything = true
    for (const item of this.items('patchesstrategicmerge', 'patches', 'patchesjson6902')) this.#addPatch(item)
    for (const { value } of this.items('generators', 'transformers', 'validators')) this.#addPlugin(textOf(value))
    if (this.items('helmcharts', 'helmchartinflationgenerator').length > 0)
      this.#obstruct('its helmCharts would have kustomize download charts', true)
  }

  get isComponent(): boolean {
    return this.field('kind')[0]?.value === 'Component'
  }

  /** The value of a key that is given in lower case, and where it stands. */
  field(name: string): { value: unknown; path: Path }[] {
    const fields = Object.entries(recordOf(this.written.documents[0]?.value))
    return fields.filter(([key]) => folded(key) === name).map(([key, value]) => ({ value, path: [key] }))
  }

  items(...names: string[]): { value: unknown; path: Path }[] {
    return names
      .flatMap((name) => this.field(name))
      .flatMap(({ value, path }) => listOf(value).map((item, index) => ({ value: item, path: [...path, index] })))
  }

  #obstruct(reason: string, isRemote = false): undefined {
    this.obstacles.push({ reason, isRemote })
  }

  #refuseUrls(documents: Document[]): void {
    const url = documents.map((document) => urlIn(document.root())).find(Boolean)
    if (url) this.#obstruct(`${quote(url)} is remote, and nothing is fetched`)
    this.mayAlterAnything ||= url !== undefined
  }

  #local(entry: string): string | undefined {
    try {
      const real = realpathSync.native(resolve(dirname(this.file), entry))
      if (this.#root === undefined || isInCheckout(this.#root, real)) return real
      return this.#obstruct(`${quote(entry)} lies outside the repository`)
    } catch {
      return this.#obstruct(`${quote(entry)}, which ${this.#files.shown(this.file)} names, is missing`)
    }
  }

  #include(entry: string): boolean {
    const real = isRemote(entry)
      ? this.#obstruct(`${quote(entry)} is remote, and nothing is fetched`, true)
      : this.#local(entry)
    if (real === undefined) return false
    const inner = kustomizationIn(real)
    if (isFile(real)) this.resources.push(real)
    else if (inner) this.includes.push(inner)
    else this.#obstruct(`${quote(entry)} holds no kustomization`)
    return true
  }

  #addPatch({ value, path }: { value: unknown; path: Path }): void {
    const { target, patch, path: named } = recordOf(value)
    const entry = textOf(value) || textOf(named)
    const [document] = this.written.documents
    if (document && (patch !== undefined || /[\n{]/.test(entry))) {
      const inline = { text: textOf(patch) || entry, document, path: patch === undefined ? path : [...path, 'patch'] }
      this.patches.push(...patchesIn(this.written, recordOf(target), inline))
    } else if (!/^https?:/i.test(entry)) {
      const real = this.#local(entry)
      if (real === undefined) return
      this.patchFiles.push(real)
      this.patches.push(...patchesIn(this.#files.read(real), recordOf(target)))
    }
  }

  /** Only kustomize's own generators and transformers may run, and not the one that calls Helm. */
  #addPlugin(entry: string): void {
    const isInline = /[\n{]/.test(entry)
    const real = isInline || isRemote(entry) ? undefined : this.#local(entry)
    const documents = isInline ? documentsIn(entry) : this.#files.read(real ?? '').documents
    const isBuiltIn = ({ value }: Document): boolean =>
      value === null || (recordOf(value).apiVersion === 'builtin' && !/^helm/i.test(textOf(recordOf(value).kind)))
    if (documents.length === 0 || !documents.every(isBuiltIn))
      this.#obstruct(
        `${this.#files.shown(this.file)} names a generator or transformer that may be a plugin, and none is run`,
      )
    this.#refuseUrls(documents)
  }
}
