// Builds that kustomizations name, and that no render shows. Left alone, an extra overlay could hide any build.
import { isList, isRecord } from '../../../common/json.js'
import { childOf, valueAt } from '../../../common/path.js'
import { type FoundObject, isBuild, isPartialBuild } from '../../objects.js'
import type { Kustomization } from './kustomization.js'

/** Which written builds have come out of a render, and through which kustomizations. */
export class Coverage {
  readonly #levels = new Map<FoundObject, Set<Kustomization>>()
  /** As they came out. */
  readonly #rendered: FoundObject[] = []

  add(base: FoundObject, rendered: FoundObject, levels: Kustomization[]): void {
    const known = this.#levels.get(base) ?? new Set()
    for (const level of levels) known.add(level)
    this.#levels.set(base, known)
    this.#rendered.push(rendered)
  }

  has(base: FoundObject, level?: Kustomization): boolean {
    const levels = this.#levels.get(base)
    return levels !== undefined && (level === undefined || levels.has(level))
  }

  /** Whether some render has all that a patch writes in its spec. */
  shows(patch: FoundObject): boolean {
    return this.#rendered.some(({ value }) => contains(value.spec, patch.value.spec))
  }
}

function contains(whole: unknown, part: unknown): boolean {
  if (isList(part)) return part.every((item, index) => contains(childOf(whole, index), item))
  if (isRecord(part)) return Object.entries(part).every(([key, value]) => contains(childOf(whole, key), value))
  return part === null || whole === part
}

const OWN_SOURCES = [['git', 'uri'], ['dockerfile'], ['binary'], ['images'], ['git', 'url'], ['ociArtifact'], ['local']]

/** Whether a patch could be applied as a manifest. One with no source of its own more likely lacks its base's. */
export const isWholeBuild = (patch: FoundObject, mayHaveBase: boolean): boolean =>
  isBuild(patch) &&
  !isPartialBuild(patch.value) &&
  (!mayHaveBase || OWN_SOURCES.some((path) => valueAt(patch.value, ['spec', 'source', ...path])))
