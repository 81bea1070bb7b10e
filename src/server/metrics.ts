// Prometheus metrics. Every label takes its values from a fixed set or from the policy, never from a request.
import { Counter, Gauge, Histogram, Registry } from 'prom-client'
import type { Decision, Route } from '../admission/review.js'
import { VERSION } from '../common/version.js'
import type { Finding } from '../engine/findings.js'
import type { Exemption, Policy } from '../policy/policy.js'

export type ReviewOutcome = 'allowed' | 'warned' | 'denied' | 'patched'
export type Reloaded = 'policy' | 'certificate'

const ACTIONS = { error: ['denied', 'warned', 'audited', 'exempted'], warning: ['warned', 'audited', 'exempted'] }

export class Metrics {
  readonly registry = new Registry()
  readonly #decisions = this.#counter('decisions_total', 'Reviews answered.', 'route', 'kind', 'verdict')
  readonly #findings = this.#counter(
    'findings_total',
    'Findings, by rule and by what was done with them.',
    'rule',
    'severity',
    'action',
  )
  readonly #notEvaluated = this.#counter(
    'rules_not_evaluated_total',
    'House rules that lacked something that they read.',
    'rule',
  )
  readonly #patches = this.#counter('patches_total', 'Objects patched.', 'kind')
  readonly #refusals = this.#counter('http_errors_total', 'Requests answered with an HTTP error.', 'code')
  readonly #reloads = {
    policy: this.#counter('policy_reloads_total', 'Changes of the policy files.', 'result'),
    certificate: this.#counter('certificate_reloads_total', 'Changes of the certificate files.', 'result'),
  }
  readonly #current = {
    policy: this.#gauge(
      'policy_last_reload_successful',
      '0 while the policy on disk is bad, and the last good one holds.',
    ),
    certificate: this.#gauge(
      'certificate_last_reload_successful',
      '0 while the pair on disk is bad, and the last good one serves.',
    ),
  }
  readonly certificateExpiry = this.#gauge(
    'certificate_expiry_timestamp_seconds',
    'When the served certificate expires.',
  )
  readonly namespacesCurrent = this.#gauge(
    'namespaces_current',
    '0 while the policy needs namespaces, and they cannot be watched.',
  )
  readonly #policyInfo = this.#gauge('policy_info', 'The hash of the policy in force.', 'hash')
  // Prometheus gives every series a label "namespace" of its own.
  readonly #exemptionExpiry = this.#gauge(
    'exemption_expires_in_seconds',
    'The time until an exemption ends. It is negative once it has ended.',
    'rule',
    'exempt_namespace',
    'name',
  )
  #exemptions: Exemption[] = []
  readonly #memory = new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'Resident memory.',
    registers: [this.registry],
  })
  readonly #duration = new Histogram({
    name: 'buildgate_review_duration_seconds',
    help: 'From a whole body to its answer.',
    labelNames: ['route'],
    buckets: [0.0005, 0.002, 0.01, 0.05, 0.25, 1, 5],
    registers: [this.registry],
  })

  /** Prometheus sees no increase in a series that starts at 1, so those that alerts go by start at 0. */
  constructor() {
    this.#gauge('build_info', 'The version of buildgate.', 'version').set({ version: VERSION }, 1)
    this.#refusals.inc({ code: 500 }, 0)
    this.#expectRule('internal-error')
    this.namespacesCurrent.set(1)
    for (const what of ['policy', 'certificate'] as const) {
      this.#current[what].set(1)
      for (const result of ['success', 'failure']) this.#reloads[what].inc({ result }, 0)
    }
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `buildgate_${name}`, help, labelNames, registers: [this.registry] })
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `buildgate_${name}`, help, labelNames, registers: [this.registry] })
  }

  #expectRule(rule: string): void {
    for (const [severity, actions] of Object.entries(ACTIONS)) {
      for (const action of actions) this.#findings.inc({ rule, severity, action }, 0)
    }
  }

  policyInForce({ houseRules, exemptions, settings, namespaces }: Policy, hash: string): void {
    for (const { id } of houseRules) this.#expectRule(id)
    for (const { rules } of [settings, ...namespaces.map(({ changes }) => changes)])
      for (const [id, setting] of rules) if (setting === 'audit') this.#expectRule(id)
    this.#policyInfo.reset()
    this.#policyInfo.set({ hash }, 1)
    this.#exemptionExpiry.reset()
    // Of two for the same objects, the later one counts.
    this.#exemptions = exemptions.toSorted((a, b) => a.end - b.end)
  }

  decided(
    route: Route,
    kind: string,
    verdict: ReviewOutcome,
    { verdict: { findings, audited, exempted, notEvaluated } }: Decision,
    seconds: number,
  ): void {
    this.#decisions.inc({ route, kind, verdict })
    this.#duration.observe({ route }, seconds)
    if (verdict === 'patched') this.#patches.inc({ kind })
    for (const finding of findings) this.#found(finding, finding.severity === 'error' ? 'denied' : 'warned')
    for (const finding of audited) this.#found(finding, 'audited')
    for (const finding of exempted) this.#found(finding, 'exempted')
    for (const { rule } of notEvaluated) this.#notEvaluated.inc({ rule })
  }

  /** The severity is the one that enforcement would go by. */
  #found({ rule, severity, softenedBy }: Finding, action: string): void {
    this.#findings.inc({ rule, severity: softenedBy === 'mode' ? 'error' : severity, action })
  }

  refused(code: number): void {
    this.#refusals.inc({ code })
  }

  reloaded(what: Reloaded, succeeded: boolean): void {
    this.#reloads[what].inc({ result: succeeded ? 'success' : 'failure' })
    this.#current[what].set(Number(succeeded))
  }

  render(): Promise<string> {
    for (const { written, end } of this.#exemptions) {
      const { rule, namespace, name } = written
      this.#exemptionExpiry.set({ rule, exempt_namespace: namespace, name }, Math.round((end - Date.now()) / 1000))
    }
    this.#memory.set(process.memoryUsage.rss())
    return this.registry.metrics()
  }
}
