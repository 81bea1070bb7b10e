// All the kustomizations of a run, and which of them include which.
import { dirname } from 'node:path'
import { repositoryRoot } from '../../root.js'
import { Kustomization } from './kustomization.js'
import type { WrittenFiles } from './written-files.js'

export class Tree {
  readonly #all = new Map<string, Kustomization>()
  readonly #levels = new Map<Kustomization, Kustomization[]>()
  readonly #cyclic = new Map<Kustomization, boolean>()

  constructor(found: string[], files: WrittenFiles) {
    const queue = found.map((file) => ({ file, root: repositoryRoot(dirname(file)) }))
    for (const { file, root } of queue) {
      if (this.#all.has(file)) continue
      const kustomization = new Kustomization(file, root, files)
      this.#all.set(file, kustomization)
      for (const inner of kustomization.includes) queue.push({ file: inner, root })
    }
  }

  /** Those that no other includes. Kustomize refuses whatever leads into a cycle, so those neither count nor hide others. */
  get tops(): Kustomization[] {
    const sound = [...this.#all.values()].filter((level) => !this.#leadsIntoCycle(level))
    const included = new Set(sound.flatMap(({ includes }) => includes))
    return sound.filter(({ file }) => !included.has(file))
  }

  includedBy({ includes }: Kustomization): Kustomization[] {
    return includes.flatMap((file) => this.#all.get(file) ?? [])
  }

  /** The files of those that lead into a cycle. */
  get circular(): string[] {
    return [...this.#all.values()].filter((level) => this.#leadsIntoCycle(level)).map(({ file }) => file)
  }

  #leadsIntoCycle(level: Kustomization): boolean {
    const known = this.#cyclic.get(level)
    if (known !== undefined) return known
    // Whoever meets it again before the answer is in has gone round a cycle.
    this.#cyclic.set(level, true)
    const isCyclic = this.includedBy(level).some((inner) => this.#leadsIntoCycle(inner))
    this.#cyclic.set(level, isCyclic)
    return isCyclic
  }

  /** Bases before those that include them, and `top` last. */
  levelsOf(top: Kustomization): Kustomization[] {
    const known = this.#levels.get(top)
    if (known) return known
    const levels: Kustomization[] = []
    const seen = new Set<Kustomization>()
    const visit = (level: Kustomization | undefined): void => {
      if (!level || seen.has(level)) return
      seen.add(level)
      for (const file of level.includes) visit(this.#all.get(file))
      levels.push(level)
    }
    visit(top)
    this.#levels.set(top, levels)
    return levels
  }

  /** The levels of an overlay that act on a resource: those above it, and every Component. */
  actingOn(resource: string, top: Kustomization): Kustomization[] {
    return this.levelsOf(top).filter(
      (level) => level.isComponent || this.levelsOf(level).some(({ resources }) => resources.includes(resource)),
    )
  }
}
