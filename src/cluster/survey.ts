// Goes through the BuildConfigs and Builds of a cluster, each with what the engine may know about it. It only reads.
import type { JsonRecord } from '../common/json.js'
import { plural } from '../common/text.js'
import type { Finding } from '../engine/findings.js'
import { type JudgeContext, judgeBuild } from '../engine/judge-build.js'
import type { BuildKind } from '../platforms/openshift/object.js'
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
import { ClusterObjects } from './surroundings.js'

export interface SurveyOptions {
  /** Undefined for all. */
  namespace: string | undefined
  includeFinished?: boolean
  /** Also the namespaces that the webhook's registration excludes. */
  includeExcluded?: boolean
  now: number
  onProgress: (done: number) => void
}

export interface Surveyed {
  kind: BuildKind
  object: JsonRecord
  /** One list for each policy. */
  findings: Finding[][]
  /** Under the first policy. */
  notEvaluated: NotEvaluated[]
}

export class Survey {
  readonly #reader: Reader
  readonly #surroundings: ClusterObjects
  readonly #policies: Policy[]
  readonly #options: SurveyOptions
  readonly #excluded = new Set<string>()
  /** The BuildConfigs with an image that the policy could not judge. */
  readonly #unresolved = new Set<string>()
  /** Of the first policy. */
  readonly #usage: UsageInCluster
  #registered: Selector | undefined
  #finished = 0

  constructor(cluster: Cluster, policies: Policy[], options: SurveyOptions) {
    this.#reader = new Reader(cluster)
    this.#surroundings = new ClusterObjects(this.#reader)
    this.#policies = policies.map(passingOverUnknownLabels)
    this.#options = options
    this.#usage = new UsageInCluster(policies[0] ?? NO_POLICY, options.now)
  }

  /** Judges each object by each policy. */
  async *objects(): AsyncGenerator<Surveyed> {
    const { namespace: scope, includeFinished, onProgress } = this.#options
    let done = 0
    if (scope === undefined) await this.#usage.addAllNamespaces(this.#reader)
    for (const kind of ['BuildConfig', 'Build'] as const) {
      for await (const listed of batchesOf(this.#reader.cluster, kind, scope)) {
        const { namespace } = metadataOf(listed[0])
        if (await this.#isExcluded(namespace)) continue
        const batch = listed.filter((object) => includeFinished || !isFinished(object))
        this.#finished += listed.length - batch.length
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
    const notes = this.#reader.notes()
    if (this.#unresolved.size > 0)
      notes.push(
        `an image stream tag of ${named(this.#unresolved, 'BuildConfig')} could not be resolved, so the policy did not judge that image`,
      )
    if (this.#excluded.size > 0)
      notes.push(
        `left out ${named(this.#excluded, 'namespace')} that the webhook's registration excludes; --include-excluded audits them too`,
      )
    if (this.#finished > 0)
      notes.push(`left out ${plural(this.#finished, 'finished Build')}; --include-finished audits them too`)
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

  async *#judge(kind: BuildKind, namespace: string, batch: JsonRecord[]): AsyncGenerator<Surveyed> {
    const hasSelector = this.#policies.some(hasSelectors)
    const loss = hasSelector ? "the policy's selectors were passed over there" : 'house rules could not read it'
    const { labels, annotations } =
      hasSelector || this.#policies.some(readsNamespaceObject) ? await this.#metadataOf(namespace, loss) : {}
    this.#usage.addNamespace(namespace, labels)
    const shared = { namespace, namespaceLabels: labels, namespaceAnnotations: annotations, now: this.#options.now }
    const configs = kind === 'BuildConfig' ? batch : []
    const nextBuilds = await Promise.all(this.#policies.map((policy) => this.#nextBuilds(configs, policy, shared)))
    // What a finished Build once named may be gone, and no harm done.
    const live = [...batch.filter((object) => !isFinished(object)), ...nextBuilds.flat().map(({ object }) => object)]
    const neighbours = live.length > 0 ? await this.#surroundings.around(namespace, live, configs) : undefined
    for (const [position, object] of batch.entries()) {
      const verdicts = this.#policies.map((policy, index) => {
        const context = { ...shared, policy, neighbours: isFinished(object) ? undefined : neighbours }
        const verdict = judgeBuild(object, kind, context)
        const [own, next] = [verdict.findings, nextBuilds[index]?.[position]]
        if (index === 0) this.#usage.addVerdict(verdict, next, context)
        return { ...verdict, findings: next ? [...own, ...findingsOfNextBuild(object, own, next, context)] : own }
      })
      const notEvaluated = verdicts[0]?.notEvaluated ?? []
      yield { kind, object, findings: verdicts.map(({ findings }) => findings), notEvaluated }
    }
  }
}
