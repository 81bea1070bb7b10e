// What the engine is told of an object from a file.

import { requestInfoOf } from '../admission/review.js'
import { textOf } from '../common/json.js'
import { valueAt } from '../common/path.js'
import type { JudgeContext } from '../engine/judge-build.js'
import { decodeBuild } from '../platforms/index.js'
import { isNeighbourKind, Neighbours } from '../platforms/neighbours.js'
import { isShipwrightKind, isStrategyKind } from '../platforms/shipwright/kinds.js'
import { type NamespaceMetadata, namespaceMetadataOf } from '../policy/namespace-metadata.js'
import type { Policy } from '../policy/policy.js'
import { type FoundObject, nameOf } from './objects.js'

export interface KeptObject {
  object: FoundObject
  /** Absent for what was rendered. */
  file?: string
}

/** The objects among which a build is judged. */
export class NearbyObjects {
  readonly neighbours: Neighbours
  readonly #namespaces = new Map<string, Partial<NamespaceMetadata>>()
  readonly #outer: NearbyObjects | undefined
  readonly #kept: KeptObject[] | undefined

  /** What is not among these may be among `outer`'s. */
  constructor(outer?: NearbyObjects, keepsObjects = outer !== undefined && outer.#kept !== undefined) {
    this.#kept = keepsObjects ? [] : undefined
    this.#outer = outer
    this.neighbours = new Neighbours(outer?.neighbours)
  }

  add(object: FoundObject, file?: string): void {
    this.#kept?.push({ object, file })
    const { kind, value, namespace, unknown, alternative } = object
    if (alternative && kind !== 'BuildConfig') this.add(alternative)
    if (kind === 'BuildConfig') object.decoded ??= decodeBuild(value, kind)
    if (isNeighbourKind(kind)) this.neighbours.add(kind, value, { namespace, unknown, decoded: object.decoded })
    if (isShipwrightKind(kind) || isStrategyKind(kind)) this.neighbours.shipwright.add(kind, value, namespace, unknown)
    if (kind === 'SealedSecret' || kind === 'ExternalSecret') {
      const name = textOf(valueAt(value, ['spec', 'target', 'name'])) || nameOf({ value })
      this.neighbours.addName('Secret', name, namespace)
    }
    if (kind !== 'Namespace' || unknown.some(([, key]) => key === 'name' || key === 'labels')) return
    const { labels, annotations } = structuredClone(namespaceMetadataOf(value))
    const areKnown = !unknown.some(([, key]) => key === 'annotations')
    this.#namespaces.set(nameOf({ value }), { labels, annotations: areKnown ? annotations : undefined })
  }

  /** The whole objects that match, or else those of `outer`. There are none unless they were to be kept. */
  find(matches: (object: FoundObject) => boolean): KeptObject[] {
    const own = this.#kept?.filter(({ object }) => matches(object)) ?? []
    return own.length > 0 ? own : (this.#outer?.find(matches) ?? [])
  }

  namespace(name: string): Partial<NamespaceMetadata> | undefined {
    return this.#namespaces.get(name) ?? this.#outer?.namespace(name)
  }
}

export interface JudgeOptions {
  policy?: Policy
  /** For objects that name none. */
  namespace?: string
  now?: number
}

export function contextOf(object: FoundObject, options: JudgeOptions, around?: NearbyObjects): JudgeContext {
  const { request, unknown, observed, decoded } = object
  const namespace = object.namespace || options.namespace
  const { labels, annotations } = around?.namespace(namespace ?? '') ?? {}
  return {
    policy: options.policy,
    now: options.now,
    namespace,
    decoded,
    namespaceLabels: labels,
    namespaceAnnotations: annotations,
    request: request && requestInfoOf(request),
    neighbours: around?.neighbours,
    oldObject: request?.operation === 'UPDATE' ? request.oldObject : undefined,
    unknown: request ? undefined : unknown,
    observed: observed.map(({ rule, problem }) => [rule, problem]),
  }
}
