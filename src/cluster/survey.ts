// Goes through the builds of a cluster, each with what the engine may know about it. It only reads.
import type { JsonRecord } from '../common/json.js'
import { plural } from '../common/text.js'
import type { Finding } from '../engine/findings.js'
import { type JudgeContext, judgeBuild } from '../engine/judge-build.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import type { Neighbours } from '../platforms/neighbours.js'
import { isShipwrightKind } from '../platforms/shipwright/kinds.js'
import type { NotEvaluated } from '../policy/cel/evaluation.js'
import { hasImagePolicy } from '../policy/images.js'
import { type NamespaceMetadata, namespaceMetadataOf } from '../policy/namespace-metadata.js'
import {
  hasSelectors,
  NO_POLICY,
  type Policy,
  passingOverUnknownLabels,
  readsNamespaceObject,
  settingsFor,
} from '../policy/policy.js'
import type { Selector } from '../policy/selector.js'
import { firstFew } from '../reports/summary.js'
import type { Cluster } from './api.js'
import { batchesOf } from './batches.js'
import { registeredNamespaces } from './installation.js'
import { findingsOfNextBuild, type NextBuild, nextBuildOf } from './next-build.js'
import { isFinished, metadataOf } from './objects.js'
import { UsageInCluster } from './policy-usage.js'
import { Reader } from './reader.js'
import { isFinishedRun, ShipwrightObjects, servedKinds } from './shipwright.js'
import { ClusterObjects } from './surroundings.js'

export interface SurveyOptions {
  /** Undefined for all. */
  namespace: string | undefined
  includeFinished?: boolean
  /** Also the namespaces that the webhook's registration excludes. */
  includeExcluded?: boolean
  /** Shipwright strategies from files. */
  strategies?: Neighbours
  now: number
  onProgress: (done: number) => void
}

export interface Surveyed {
  kind: AnyBuildKind
  object: JsonRecord
  /** One list for each policy. */
  findings: Finding[][]
  /** Under the first policy. */
  notEvaluated: NotEvaluated[]
  /** Why a Shipwright build was not judged against its strategy. */
  withoutStrategy: string | undefined
}

const isOver = (kind: AnyBuildKind, object: JsonRecord): boolean =>
  kind === 'BuildRun' ? isFinishedRun(object) : isFinished(object)

export class Survey {
  readonly #reader: Reader
  readonly #surroundings: ClusterObjects
  readonly #shipwright: ShipwrightObjects
  readonly #policies: Policy[]
  readonly #options: SurveyOptions
  readonly #excluded = new Set<string>()
  /** The BuildConfigs with an image that the policy could not judge. */
  readonly #unresolved = new Set<string>()
  /** Of the first policy. */
  readonly #usage: UsageInCluster
  #registered: Selector | undefined
  readonly #finished = new Map<AnyBuildKind, number>()
  readonly #notes: string[] = []

  constructor(cluster: Cluster, policies: Policy[], options: SurveyOptions) {
    this.#reader = new Reader(cluster)
    this.#surroundings = new ClusterObjects(this.#reader)
    this.#shipwright = new ShipwrightObjects(this.#reader, options.strategies)
    this.#policies = policies.map(passingOverUnknownLabels)
    this.#options = options
    this.#usage = new UsageInCluster(policies[0] ?? NO_POLICY, options.now)
  }

  /** Judges each object by each policy. */
  async *objects(): AsyncGenerator<Surveyed> {
    const { namespace: scope, includeFinished, onProgress } = this.#options
    let done = 0
    if (scope === undefined) await this.#usage.addAllNamespaces(this.#reader)
    const { required, optional, notes } = await servedKinds(this.#reader)
    this.#notes.push(...notes)
    for (const kind of [...required, ...optional]) {
      for await (const listed of batchesOf(this.#reader, kind, scope, optional.includes(kind))) {
        const { namespace } = metadataOf(listed[0])
        if (await this.#isExcluded(namespace)) continue
        const batch = listed.filter((object) => includeFinished || !isOver(kind, object))
        this.#finished.set(kind, (this.#finished.get(kind) ?? 0) + listed.length - batch.length)
        for await (const surveyed of batch.length > 0 ? this.#judge(kind, namespace, batch) : []) {
          yield surveyed
          onProgress(++done)
        }
      }
    }
  }

  /** What was left out, what could not be read, and which parts of the policy did nothing. */
  notes(): string[] {
    const named = (names: Set<string>, noun: string): string =>
      `${plural(names.size, noun)} (${firstFew([...names]).join(', ')})`
    const notes = [...this.#reader.notes(), ...this.#notes]
    if (this.#unresolved.size > 0)
      notes.push(
        `an image stream tag of ${named(this.#unresolved, 'BuildConfig')} could not be resolved, so the policy did not judge that image`,
      )
    if (this.#excluded.size > 0)
      notes.push(
        `left out ${named(this.#excluded, 'namespace')} that the webhook's registration excludes; --include-excluded audits them too`,
      )
    for (const [kind, count] of this.#finished)
      if (count > 0) notes.push(`left out ${plural(count, `finished ${kind}`)}; --include-finished audits them too`)
    return [...notes, ...this.#usage.notes()]
  }

  async #metadataOf(namespace: string, loss: string): Promise<Partial<NamespaceMetadata>> {
    const found = await this.#reader.get('Namespace', namespace, namespace, loss)
    return found ? namespaceMetadataOf(found) : {}
  }

  async #isExcluded(namespace: string): Promise<boolean> {
    if (this.#options.includeExcluded) return false
    this.#registered ??= await registeredNamespaces(this.#reader)
    const isCovered =
      this.#registered(namespace) ??
      this.#registered(namespace, (await this.#metadataOf(namespace, 'the registration is taken to cover it')).labels)
    if (isCovered === false) this.#excluded.add(namespace)
    return isCovered === false
  }

  /** None where the policy has nothing that would tell the Build from its BuildConfig. */
  async #nextBuilds(configs: JsonRecord[], policy: Policy, context: JudgeContext): Promise<NextBuild[]> {
    const settings = settingsFor(policy, context.namespace ?? '', context.namespaceLabels)
    if (!hasImagePolicy(settings) && settings.houseRules.length + settings.defaults.length === 0) return []
    const builds: NextBuild[] = []
    for (const config of configs) {
      const build = await nextBuildOf(config, this.#surroundings, { ...context, policy })
      if (build.unresolved.length > 0 && hasImagePolicy(settings))
        this.#unresolved.add(`${context.namespace}/${metadataOf(config).name}`)
      builds.push(build)
    }
    return builds
  }

  async #around(kind: AnyBuildKind, namespace: string, live: JsonRecord[], configs: JsonRecord[]): Promise<Neighbours> {
    if (isShipwrightKind(kind)) return this.#shipwright.around(kind, namespace)
    return this.#surroundings.around(namespace, live, configs)
  }

  async *#judge(kind: AnyBuildKind, namespace: string, batch: JsonRecord[]): AsyncGenerator<Surveyed> {
    const hasSelector = this.#policies.some(hasSelectors)
    const loss = hasSelector ? "the policy's selectors were passed over there" : 'house rules could not read it'
    const { labels, annotations } =
      hasSelector || this.#policies.some(readsNamespaceObject) ? await this.#metadataOf(namespace, loss) : {}
    this.#usage.addNamespace(namespace, labels)
    const shared = { namespace, namespaceLabels: labels, namespaceAnnotations: annotations, now: this.#options.now }
    const configs = kind === 'BuildConfig' ? batch : []
    const nextBuilds = await Promise.all(this.#policies.map((policy) => this.#nextBuilds(configs, policy, shared)))
    // What a finished Build once named may be gone, and no harm done.
    const live = [...batch.filter((object) => !isOver(kind, object)), ...nextBuilds.flat().map(({ object }) => object)]
    const neighbours = live.length > 0 ? await this.#around(kind, namespace, live, configs) : undefined
    for (const [position, object] of batch.entries()) {
      const verdicts = this.#policies.map((policy, index) => {
        const context = { ...shared, policy, neighbours: isOver(kind, object) ? undefined : neighbours }
        const verdict = judgeBuild(object, kind, context)
        const [own, next] = [verdict.findings, nextBuilds[index]?.[position]]
        if (index === 0) this.#usage.addVerdict(verdict, next, context)
        return { ...verdict, findings: next ? [...own, ...findingsOfNextBuild(object, own, next, context)] : own }
      })
      const withoutStrategy = verdicts[0]?.analysis?.shipwright?.unchecked
      const notEvaluated = verdicts[0]?.notEvaluated ?? []
      yield { kind, object, findings: verdicts.map(({ findings }) => findings), notEvaluated, withoutStrategy }
    }
  }
}
