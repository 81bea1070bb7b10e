// An audit as PolicyReports, which Policy Reporter and other dashboards read.

import { byteLength, shortened } from '../common/text.js'
import type { PlacedFinding } from '../engine/results.js'

export interface ReportApi {
  apiVersion: string
  kind: string
}

export const REPORT_APIS = new Map<string, ReportApi>([
  ['wgpolicyk8s.io', { apiVersion: 'wgpolicyk8s.io/v1alpha2', kind: 'PolicyReport' }],
  ['openreports.io', { apiVersion: 'openreports.io/v1alpha1', kind: 'Report' }],
])

export const MANAGED_BY = 'app.kubernetes.io/managed-by'

export interface Audited {
  apiVersion: string
  kind: string
  namespace: string
  name: string
  uid: string
  findings: PlacedFinding[]
}

interface Result {
  result: 'pass' | 'fail' | 'warn'
}

export interface PolicyReport extends ReportApi {
  metadata: { name: string; namespace: string; labels: Record<string, string> }
  summary: Record<Result['result'] | 'error' | 'skip', number>
  results: Result[]
}

/** etcd would take 1.5 MiB, but `kubectl apply` copies the object into an annotation, and those end at 256 KiB. */
const MOST_BYTES = 200 * 1024
const LONGEST_TEXT = 4000

/** As Go writes JSON, which spells some characters in six bytes. */
const sizeOf = (result: Result): number =>
  byteLength(JSON.stringify(result).replace(/[<>&\u2028\u2029]/g, '\\u0000')) + 1

function resultsOf({ apiVersion, kind, namespace, name, uid, findings }: Audited, now: number): Result[] {
  const common = {
    source: 'buildgate',
    scored: true,
    timestamp: { seconds: Math.floor(now / 1000), nanos: 0 },
    resources: [{ apiVersion, kind, namespace, name, uid: uid || undefined }],
  }
  const pass = { policy: 'buildgate', result: 'pass', message: 'No rule has a finding.', ...common } as const
  if (findings.length === 0) return [pass]
  return findings.map(({ rule, severity, field, message }) => ({
    policy: rule,
    rule,
    result: severity === 'error' ? 'fail' : 'warn',
    severity: severity === 'error' ? 'high' : 'medium',
    message: shortened(field ? `${field}: ${message}` : message, LONGEST_TEXT),
    properties: field ? { field: shortened(field, LONGEST_TEXT) } : undefined,
    ...common,
  }))
}

/** Each namespace gets `buildgate-1`, and as many more as its results need. */
export class PolicyReports {
  readonly #api: ReportApi
  readonly #now: number
  readonly #namespaces = new Map<string, { reports: PolicyReport[]; room: number }>()

  constructor(api: ReportApi, now: number) {
    this.#api = api
    this.#now = now
  }

  add(audited: Audited): void {
    const { namespace } = audited
    const own = this.#namespaces.get(namespace) ?? { reports: [], room: 0 }
    this.#namespaces.set(namespace, own)
    for (const result of resultsOf(audited, this.#now)) {
      const size = sizeOf(result)
      let report = own.reports.at(-1)
      if (!report || size > own.room) {
        report = this.#empty(namespace, own.reports.length + 1)
        own.reports.push(report)
        own.room = MOST_BYTES
      }
      own.room -= size
      report.results.push(result)
      report.summary[result.result]++
    }
  }

  /** A `namespace` that was audited and has no builds gets an empty report, to replace what it had. */
  all(namespace?: string): PolicyReport[] {
    const reports = [...this.#namespaces.values()].flatMap(({ reports }) => reports)
    return reports.length === 0 && namespace ? [this.#empty(namespace, 1)] : reports
  }

  #empty(namespace: string, number: number): PolicyReport {
    return {
      ...this.#api,
      metadata: { name: `buildgate-${number}`, namespace, labels: { [MANAGED_BY]: 'buildgate' } },
      summary: { pass: 0, fail: 0, warn: 0, error: 0, skip: 0 },
      results: [],
    }
  }
}
