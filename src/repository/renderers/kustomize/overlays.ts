// Which kustomizations are rendered: those that no other includes, and then those whose builds these did not show.
import type { FoundObject } from '../../objects.js'
import { asWritten, type Deployable, type Deployables, type Render, type RenderOptions } from '../renderer.js'
import { Coverage, isWholeBuild } from './coverage.js'
import type { Kustomization } from './kustomization.js'
import { Overlay, type Shared } from './overlay.js'
import { patchesFor } from './patches.js'
import { Tree } from './tree.js'
import { type WrittenFile, WrittenFiles } from './written-files.js'

export class Overlays implements Deployables {
  readonly #shared: Shared
  readonly #tops: Overlay[]
  readonly #tried = new Set<Kustomization>()
  #last: Overlay[] | undefined

  constructor(kustomizations: string[], options: RenderOptions) {
    const written = new WrittenFiles(options)
    const tree = new Tree(kustomizations, written)
    this.#shared = { options, written, tree, altered: new Set(), coverage: new Coverage() }
    const overlays = tree.tops.map((top) => new Overlay(top, this.#shared))
    for (const file of overlays.flatMap(({ altered }) => altered)) this.#shared.altered.add(file)
    this.#tops = overlays.filter(({ isWanted }) => isWanted)
  }

  next(): Deployable[] {
    this.#last = this.#last?.flatMap((overlay) => this.#below(overlay)) ?? this.#tops
    return this.#last
  }

  /** The builds that were deleted on the way, and the whole manifests that are named as patches and patch nothing. */
  leftOver(): Render {
    const { written, coverage, options } = this.#shared
    const builds = new Map<FoundObject, WrittenFile>()
    const add = (file: string, isLeft: (object: FoundObject) => boolean): void => {
      const { source, judged } = written.resource(file)
      if (!source || options.isIgnored(file)) return
      for (const object of judged) if (!coverage.has(object) && isLeft(object)) builds.set(object, source)
    }
    for (const overlay of this.#tops) {
      if (overlay.isRendered)
        for (const file of overlay.buildFiles) if (overlay.isAskedAbout(file)) add(file, () => true)
      const bases = overlay.buildFiles.flatMap((file) => written.resource(file).judged)
      const patches = overlay.levels.flatMap((level) => level.patches)
      for (const file of overlay.levels.flatMap(({ patchFiles }) => patchFiles).filter(options.isInput)) {
        const own = patches.filter(({ source }) => source === written.read(file))
        const mayHaveBase = overlay.isOpen || bases.some((base) => patchesFor(base, own).length > 0)
        add(file, (patch) => isWholeBuild(patch, mayHaveBase) && !coverage.shows(patch))
      }
    }
    const notes = this.#shared.tree.circular
      .filter(options.isInput)
      .map((file) => `${options.shown(file)} was passed over: the kustomizations that it includes form a cycle`)
    return { ...asWritten([...builds].map(([object, source]) => ({ object, source }))), notes }
  }

  /** The kustomizations that an overlay includes, each for the builds that it changes and that no render of it has shown. */
  #below(overlay: Overlay): Overlay[] {
    const { tree, written, coverage } = this.#shared
    // What a failed overlay changes itself stays withheld, since it may be what completes the build.
    const inDoubt = new Set(overlay.isRendered ? [] : overlay.alteredByTop())
    return tree.includedBy(overlay.top).flatMap((level) => {
      if (level.isComponent || this.#tried.has(level)) return []
      const lost = new Overlay(level, this.#shared).altered
        .filter((file) => !inDoubt.has(file) && overlay.isAskedAbout(file))
        .flatMap((file) => written.resource(file).judged.map((base) => ({ file, base })))
        .filter(({ base }) => overlay.isFor(base) && !coverage.has(base, level))
      if (lost.length === 0) return []
      this.#tried.add(level)
      return [new Overlay(level, this.#shared, lost)]
    })
  }
}
