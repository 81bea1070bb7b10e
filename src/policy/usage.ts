// Which entries and exemptions a run over many objects made use of, and the warnings about the rest.
import { plural, quote } from '../common/text.js'
import { type Exemption, exemptionsFor, type Labels, matchingEntries, type Policy } from './policy.js'

/** What a run saw: a policy's test cases, every namespace of a cluster, or only some. */
export type UsageScope = 'cases' | 'cluster' | 'part'

export class PolicyUsage {
  readonly #policy: Policy
  readonly #namespaces = new Set<string>()
  readonly #matched = new Set<number>()
  /** For each entry that hid others: their indexes, and in which namespaces. */
  readonly #hidden = new Map<number, Map<number, Set<string>>>()
  readonly #used = new Set<Exemption>()
  #lacksLabels = false

  constructor(policy: Policy) {
    this.#policy = policy
  }

  addNamespace(namespace: string, labels: Labels | undefined): void {
    const { applied, hidden } = matchingEntries(this.#policy, namespace, labels)
    this.#namespaces.add(namespace)
    this.#lacksLabels ||= !labels
    for (const index of [...applied, ...hidden]) this.#matched.add(index)
    for (const index of hidden) {
      const hider = applied.at(-1) ?? 0
      const others = this.#hidden.get(hider) ?? new Map<number, Set<string>>()
      this.#hidden.set(hider, others.set(index, (others.get(index) ?? new Set<string>()).add(namespace)))
    }
  }

  /** `rules` are those of the findings that were exempted, on an object that answers to `names`. */
  addExempted(namespace: string, names: string[], now: number, rules: string[]): void {
    if (rules.length === 0) return
    for (const exemption of exemptionsFor(this.#policy, namespace, names, now))
      if (rules.some(exemption.rule)) this.#used.add(exemption)
  }

  /** Each starts with its file and line. */
  warnings(coverage: UsageScope, now: number): string[] {
    const describe = (key: string, index: number, messages: string[]): string[] =>
      messages.map((message) => this.#policy.origin?.describe([key, index], message) ?? message)
    return [
      ...this.#policy.namespaces.flatMap((_, index) =>
        describe('namespaces', index, [...this.#hiding(index), ...this.#unmatched(index, coverage)]),
      ),
      ...this.#policy.exemptions.flatMap((exemption, index) =>
        describe('exemptions', index, this.#idle(exemption, coverage, now)),
      ),
    ]
  }

  #hiding(index: number): string[] {
    const { origin } = this.#policy
    if (origin?.written.namespaces?.[index]?.continue === false) return []
    return [...(this.#hidden.get(index) ?? [])].map(([other, [first = '', ...more]]) => {
      const name = origin?.nameOf(['namespaces', other], ['namespaces', index])
      const where = `${quote(first)}${more.length > 0 ? ` and ${plural(more.length, 'other namespace')}` : ''}`
      return `hides ${name}, which also matches ${where}; write "continue: true" to apply both, or "continue: false" if that is meant`
    })
  }

  #unmatched(index: number, coverage: UsageScope): string[] {
    const mayMatch = this.#lacksLabels && this.#policy.namespaces[index]?.selects
    if (coverage === 'part' || mayMatch || this.#matched.has(index)) return []
    return [`matches no namespace of the ${coverage === 'cases' ? 'test cases' : 'cluster'}`]
  }

  #idle(exemption: Exemption, coverage: UsageScope, now: number): string[] {
    const { expires, namespace } = exemption.written
    if (now >= exemption.end) return [`expired after ${expires}; remove it, or give it a later date`]
    // A pattern may be in use in a namespace that was not looked at.
    const isCovered = coverage !== 'part' || this.#namespaces.has(namespace)
    if (this.#used.has(exemption) || !isCovered) return []
    return [`is unused: it exempts no finding in the ${coverage === 'cases' ? 'test cases' : 'cluster'}`]
  }
}
