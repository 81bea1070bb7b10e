// Shipwright's objects around a build: the strategies, the Builds that runs name, and what those runs supply.

import { type JsonRecord, nameOfObject, recordOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { copied, quote } from '../../common/text.js'
import type * as Api from '../../generated/shipwright-api.js'
import { NamespacedMap } from '../../model/neighbours/namespaced-map.js'
import { isJudgedVersion, isStrategyKind, type ShipwrightKind, type StrategyKind } from './kinds.js'
import { decodeShipwrightObject, itemsOf } from './object.js'
import { type BuildStrategy, isUnsettled, strategyOf } from './strategy.js'

/** The versions of one object, as JSON. Overlays may each have their own. `UNSETTLED` is one with placeholders. */
type Versions = Set<string>

const UNSETTLED = ''

/** `unsettled` means that there is such an object, and that what it holds is not certain. */
export type Found<T> = T | 'absent' | 'unsettled'

const byName = (): NamespacedMap<Set<string>> => new NamespacedMap(() => new Set())

export class ShipwrightNeighbours {
  readonly #objects = { BuildStrategy: byName(), ClusterBuildStrategy: byName(), Build: byName() }
  /** By a Build's name, the parameters that its runs set. */
  readonly #supplied = byName()
  /** By a BuildConfig's name, the folders of its volumes. */
  readonly #folders = byName()
  readonly #strategies = new Map<string, BuildStrategy>()
  readonly #complete = new Set<ShipwrightKind | StrategyKind>()
  readonly #outer: ShipwrightNeighbours | undefined

  /** An object of `outer` counts where none of its name is here. */
  constructor(outer?: ShipwrightNeighbours) {
    this.#outer = outer
  }

  add(kind: ShipwrightKind | StrategyKind, object: JsonRecord, namespace: string, unknown: Path[] = []): void {
    if (!isJudgedVersion(object)) return
    const keep = (map: NamespacedMap<Versions>, name: string, scope: string, text: string): void => {
      for (const entry of map.open(name, scope)) entry.add(text)
    }
    if (isStrategyKind(kind)) {
      const text = isUnsettled(object, unknown) ? UNSETTLED : JSON.stringify(recordOf(object.spec))
      keep(this.#objects[kind], nameOfObject(object), kind === 'BuildStrategy' ? namespace : '', text)
      return
    }
    const { run, definition, specs } = decodeShipwrightObject(object, kind)
    if (run) {
      for (const { name = '' } of itemsOf(specs, 'paramValues'))
        keep(this.#supplied, run.build?.name ?? '', namespace, copied(name))
      return
    }
    const { strategy, source, paramValues, volumes } = definition ?? {}
    const isOpen = unknown.some(
      ([top, field]) => top === 'spec' && /^(strategy|source|paramValues)$/.test(String(field)),
    )
    const text = isOpen ? UNSETTLED : JSON.stringify({ strategy, source, paramValues, volumes })
    keep(this.#objects.Build, nameOfObject(object), namespace, text)
  }

  addFolder(buildConfig: string, namespace: string, folder: string): void {
    for (const entry of this.#folders.open(buildConfig, namespace)) entry.add(copied(folder))
  }

  /** Every object of the kind that the builds could use has been added. */
  markComplete(kind: ShipwrightKind | StrategyKind): void {
    this.#complete.add(kind)
  }

  isComplete(kind: StrategyKind): boolean {
    return this.#complete.has(kind) || this.#outer?.isComplete(kind) === true
  }

  strategy(kind: StrategyKind, name: string, namespace: string): Found<BuildStrategy> {
    const text = this.#textOf(kind, name, namespace)
    if (!text) return text === UNSETTLED ? 'unsettled' : 'absent'
    const title = `${kind} ${quote(name)}`
    const strategy = this.#strategies.get(title + text) ?? strategyOf(title, JSON.parse(text))
    this.#strategies.set(title + text, strategy)
    return strategy
  }

  build(name: string, namespace: string): Found<Api.BuildSpec> {
    const text = this.#textOf('Build', name, namespace)
    if (!text) return text === UNSETTLED ? 'unsettled' : 'absent'
    return JSON.parse(text)
  }

  isSuppliedByRun(build: string, namespace: string, parameter: string): boolean {
    const isHere = this.#supplied.find(build, namespace).some((names) => names.has(parameter))
    return isHere || this.#outer?.isSuppliedByRun(build, namespace, parameter) === true
  }

  /** Where the BuildConfig of this name mounts its volumes. */
  foldersOf(name: string, namespace: string): string[] {
    const own = this.#folders.find(name, namespace).flatMap((folders) => [...folders])
    return own.concat(this.#outer?.foldersOf(name, namespace) ?? [])
  }

  #textOf(kind: StrategyKind | 'Build', name: string, namespace: string): string | undefined {
    const entries = this.#objects[kind].find(name, namespace)
    const [first] = entries[0] ?? []
    if (first === undefined) return this.#outer ? this.#outer.#textOf(kind, name, namespace) : undefined
    return entries.every((versions) => versions.size === 1 && versions.has(first)) ? first : UNSETTLED
  }
}
