// Which entries and exemptions of a policy a cluster makes use of.
import { type BuildVerdict, type JudgeContext, judgeBuild } from '../engine/judge-build.js'
import { namespaceMetadataOf } from '../policy/namespace-metadata.js'
import type { Labels, Policy } from '../policy/policy.js'
import { PolicyUsage, type UsageScope } from '../policy/usage.js'
import { METADATA_LIST } from './api.js'
import type { NextBuild } from './next-build.js'
import { metadataOf } from './objects.js'
import type { Reader } from './reader.js'

export class UsageInCluster {
  readonly #policy: Policy
  readonly #usage: PolicyUsage
  readonly #now: number
  #coverage: UsageScope = 'part'

  constructor(policy: Policy, now: number) {
    this.#policy = policy
    this.#usage = new PolicyUsage(policy)
    this.#now = now
  }

  /** An entry may be for a namespace that has no builds yet. */
  async addAllNamespaces(reader: Reader): Promise<void> {
    const listed =
      this.#policy.namespaces.length === 0 ||
      (await reader.list('Namespace', '', {
        loss: 'entries and exemptions that do nothing may go unreported',
        accept: METADATA_LIST,
        keep: (item) => this.#usage.addNamespace(metadataOf(item).name, namespaceMetadataOf(item).labels),
      }))
    if (listed) this.#coverage = 'cluster'
  }

  addNamespace(namespace: string, labels: Labels | undefined): void {
    if (this.#coverage === 'part') this.#usage.addNamespace(namespace, labels)
  }

  /** An exemption is also in use where only the Build that a BuildConfig would make needs it. */
  addVerdict({ analysis, exempted }: BuildVerdict, next: NextBuild | undefined, context: JudgeContext): void {
    if (!analysis || this.#policy.exemptions.length === 0) return
    const all = next ? [...exempted, ...judgeBuild(next.object, 'Build', context).exempted] : exempted
    const rules = all.map(({ rule }) => rule)
    this.#usage.addExempted(analysis.namespace, analysis.build.names, this.#now, rules)
  }

  notes(): string[] {
    return this.#usage.warnings(this.#coverage, this.#now).map((warning) => `warning: ${warning}`)
  }
}
