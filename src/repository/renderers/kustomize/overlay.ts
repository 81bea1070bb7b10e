// One kustomization, rendered by the user's kustomize, kubectl or oc.
import { dirname } from 'node:path'
import { recordOf, textOf } from '../../../common/json.js'
import { valueAt } from '../../../common/path.js'
import { repositoryPath } from '../../../common/repository-path.js'
import { namesABuild } from '../../../manifests/kinds.js'
import type { Provenance } from '../../judge.js'
import { type FoundObject, isBuild, isJudged, nameOf } from '../../objects.js'
import { MANIFEST } from '../../walk.js'
import type { Programs } from '../programs.js'
import { type Deployable, NotRendered, type Render, type RenderOptions } from '../renderer.js'
import { blame } from './blame.js'
import type { Coverage } from './coverage.js'
import type { Kustomization } from './kustomization.js'
import { type Patch, patchesFor } from './patches.js'
import { type Named, renameFinder } from './renames.js'
import { kustomize } from './run.js'
import type { Tree } from './tree.js'
import type { WrittenFiles } from './written-files.js'

/** What the overlays of a run share. */
export interface Shared {
  coverage: Coverage
  options: RenderOptions
  written: WrittenFiles
  tree: Tree
  /** The files whose builds some overlay may change. A repair of one could break that overlay's patch. */
  altered: Set<string>
}

export class Overlay implements Deployable {
  readonly top: Kustomization
  readonly levels: Kustomization[]
  readonly files: string[]
  readonly buildFiles: string[]
  /** The files whose builds it may change. */
  readonly altered: string[]
  isRendered = false
  readonly #shared: Shared
  readonly #patches: Patch[]
  readonly #only: Set<FoundObject> | undefined

  /** `only` is for one that another includes, and that is rendered for the builds which that one did not show. */
  constructor(top: Kustomization, shared: Shared, only?: { file: string; base: FoundObject }[]) {
    const { tree, written } = shared
    this.top = top
    this.#shared = shared
    this.#only = only && new Set(only.map(({ base }) => base))
    this.levels = tree.levelsOf(top)
    this.#patches = this.levels.flatMap(({ patches }) => patches)
    this.buildFiles = this.levels
      .flatMap(({ resources }) => resources)
      .filter((file) => written.resource(file).mayHoldBuild)
    this.files =
      only?.map(({ file }) => file) ?? this.levels.flatMap(({ resources, patchFiles }) => [...resources, ...patchFiles])
    this.altered = this.buildFiles.filter((file) => this.#mayAlter(file, tree.actingOn(file, top)))
  }

  get isWanted(): boolean {
    const isAskedFor = [...this.files, ...this.levels.map(({ file }) => file)].some(this.#shared.options.isInput)
    return isAskedFor && (this.buildFiles.length > 0 || this.#mayMakeBuild || this.unrendered().skippedAt.length > 0)
  }

  /** Whether its patches may be meant for builds that are not in the repository, or not among its own resources. */
  get isOpen(): boolean {
    return this.top.isComponent || this.levels.some(({ obstacles }) => obstacles.length > 0)
  }

  isFor(base: FoundObject): boolean {
    return this.#only?.has(base) ?? true
  }

  /** Whether the run was asked about a resource, or about a file that acts on it. */
  isAskedAbout(resource: string): boolean {
    const { options, tree } = this.#shared
    const acting = tree.actingOn(resource, this.top).flatMap(({ file, patchFiles }) => [file, ...patchFiles])
    return [resource, ...acting].some(options.isInput) && !options.isIgnored(resource)
  }

  /** The files whose builds the top level itself, or a Component of it, may change. */
  alteredByTop(): string[] {
    const { tree } = this.#shared
    const components = tree.includedBy(this.top).filter(({ isComponent }) => isComponent)
    const own = [this.top, ...components.flatMap((component) => tree.levelsOf(component))]
    return this.altered.filter((file) => this.#mayAlter(file, own))
  }

  unrendered(): ReturnType<Deployable['unrendered']> {
    // The overlay that includes it has said all that there is to say.
    if (this.#only) return { withheld: [], skippedAt: [] }
    const withheld = [...this.altered, ...this.levels.flatMap(({ patchFiles }) => patchFiles)]
    const isPatched = this.altered.length > 0 || this.#patches.some(({ kind }) => /^Build(Config)?$/.test(kind))
    // No walk finds a resource with another extension, so it is not judged as written.
    const isUnread = this.buildFiles.some((file) => !MANIFEST.test(file))
    // With no build of its own in doubt, only a remote base may hold one, and many overlays may share that.
    const skipped =
      isPatched || isUnread ? this.top : this.levels.find(({ obstacles }) => obstacles.some(({ isRemote }) => isRemote))
    return { withheld, skippedAt: skipped ? [skipped.file] : [] }
  }

  async render(programs: Programs): Promise<Render> {
    const { options, written } = this.#shared
    const obstacles = this.levels.flatMap((level) => level.obstacles)
    const obstacle = obstacles.find(({ isRemote }) => isRemote) ?? obstacles[0]
    if (obstacle) throw new NotRendered(obstacle.reason)
    if (this.top.isComponent) throw new NotRendered('no overlay uses this Component')
    const rendered = await kustomize(dirname(this.top.file), programs, options)
    this.isRendered = true
    const renamesIn = renameFinder(
      this.#writtenNames(),
      rendered.map(({ object }) => object),
    )
    const objects = rendered.map(({ object, origin }) => {
      if (isBuild(object)) object.observed.push(...renamesIn(object))
      return { object, provenance: isJudged(object) ? this.#provenanceOf(object, origin) : undefined }
    })
    const bases = this.buildFiles.flatMap((file) => written.resource(file).source ?? [])
    const sources = [...new Set([...bases, ...this.#patches.map(({ source }) => source)])]
    return { overlay: repositoryPath(dirname(options.shown(this.top.file))) || '.', objects, sources, skipped: [] }
  }

  #mayAlter(file: string, levels: Kustomization[]): boolean {
    const isMoved = levels.some((level) => level.field('namespace').length > 0)
    const patches = levels.flatMap((level) => level.patches)
    const isAltered = (object: FoundObject): boolean =>
      (isMoved && valueAt(object.value, ['metadata', 'namespace']) !== undefined) ||
      patchesFor(object, patches).length > 0
    return (
      levels.some(({ mayAlterAnything }) => mayAlterAnything) ||
      this.#shared.written.resource(file).judged.some(isAltered)
    )
  }

  #writtenNames(): Named[] {
    const generated = (level: Kustomization, kind: string): Named[] =>
      level.items(`${kind.toLowerCase()}generator`).map(({ value }) => ({ kind, name: textOf(recordOf(value).name) }))
    return this.levels.flatMap((level) => [
      ...level.resources.flatMap((file) => this.#shared.written.resource(file).names),
      ...generated(level, 'Secret'),
      ...generated(level, 'ConfigMap'),
    ])
  }

  /** A patch can change an object's kind, or give a pod its label. */
  get #mayMakeBuild(): boolean {
    return this.#patches.some(({ at, value }) => at[0] === 'kind' || namesABuild(JSON.stringify([at, value])))
  }

  /** A patch may drop or rewrite the annotation that names an object's file, so it counts only if it names a resource. */
  #originOf(rendered: FoundObject, annotated: string): string {
    if (this.levels.some(({ resources }) => resources.includes(annotated))) return annotated
    const holdsIt = (file: string): boolean =>
      this.#shared.written.resource(file).judged.some((base) => nameOf(rendered).includes(nameOf(base)))
    return this.buildFiles.find(holdsIt) ?? this.top.file
  }

  /** Undefined for a build that the run was not asked about. */
  #provenanceOf(rendered: FoundObject, annotated: string): Provenance | undefined {
    const { written, tree, altered, coverage } = this.#shared
    const origin = this.#originOf(rendered, annotated)
    const isOfNoFile = origin === this.top.file
    const kustomizations = isOfNoFile ? this.levels : tree.actingOn(origin, this.top)
    const found = (isOfNoFile || this.isAskedAbout(origin)) && written.baseOf(rendered, origin)
    if (!found || !this.isFor(found.base)) return undefined
    coverage.add(found.base, rendered, kustomizations)
    const patches = patchesFor(
      rendered,
      kustomizations.flatMap((level) => level.patches),
    )
    const spotOf = blame({ ...found, rendered, patches, kustomizations })
    return { ...found, isRendered: isOfNoFile || altered.has(origin), spotOf }
  }
}
