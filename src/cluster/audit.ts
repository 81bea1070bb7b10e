// `check` on what a cluster holds, and what a change of policy would do to it.
import { valueAt } from '../common/path.js'
import { type Finding, isError } from '../engine/findings.js'
import { notEvaluatedNotes, type PlacedFinding, type Report, Results, toPlaced } from '../engine/results.js'
import { writtenKind } from '../platforms/kinds.js'
import { BUILD_API_VERSION } from '../platforms/openshift/object.js'
import { isShipwrightKind, SHIPWRIGHT_API_VERSION } from '../platforms/shipwright/kinds.js'
import type { NotEvaluated } from '../policy/cel/evaluation.js'
import { enforced, NO_POLICY, type Policy } from '../policy/policy.js'
import type { PolicyChange } from '../reports/policy-change.js'
import type { Audited } from '../reports/policy-report.js'
import type { Cluster } from './api.js'
import { metadataOf, placeOf } from './objects.js'
import { Survey, type Surveyed, type SurveyOptions } from './survey.js'

export interface AuditOptions extends SurveyOptions {
  policy?: Policy
  /** Sees every object, the sound ones too. */
  onAudited?: (audited: Audited) => void
}

const noSource = (resources: string): string =>
  `audit reads no repositories; \`oc get ${resources} -o yaml | buildgate check - --source URL=DIR\` does`

const OPENSHIFT = { apiVersion: BUILD_API_VERSION, reason: noSource('bc') }
const SHIPWRIGHT = {
  apiVersion: SHIPWRIGHT_API_VERSION,
  reason: noSource('builds.shipwright.io,clusterbuildstrategies'),
}

const placed = ({ kind, object }: Surveyed, findings: Finding[] = []): PlacedFinding[] =>
  findings.map((finding) => toPlaced(finding, placeOf(kind, object)))

export async function auditCluster(cluster: Cluster, options: AuditOptions): Promise<Report> {
  const results = new Results(0)
  const survey = new Survey(cluster, [enforced(options.policy ?? NO_POLICY)], options)
  for await (const surveyed of survey.objects()) {
    const findings = placed(surveyed, surveyed.findings[0])
    results.add(findings)
    results.countBuild()
    const { file, kind, name } = placeOf(surveyed.kind, surveyed.object)
    const { apiVersion, reason } = isShipwrightKind(surveyed.kind) ? SHIPWRIGHT : OPENSHIFT
    const spec = kind === 'BuildRun' ? ['spec', 'build', 'spec'] : ['spec']
    if (valueAt(surveyed.object, [...spec, 'source', 'git'])) results.unread.push({ file, kind, name, reason })
    for (const rule of surveyed.notEvaluated) results.notEvaluated.push({ file, kind, name, ...rule })
    if (surveyed.withoutStrategy) results.withoutStrategy.push({ file, kind, name, reason: surveyed.withoutStrategy })
    options.onAudited?.({ apiVersion, kind, ...metadataOf(surveyed.object), findings })
  }
  results.notes.push(...survey.notes())
  return results.report()
}

/** Modes count here: going from warn to enforce is a change that denies. */
export async function comparePolicies(
  cluster: Cluster,
  policies: [next: Policy, old: Policy],
  options: SurveyOptions,
): Promise<PolicyChange & { notes: string[] }> {
  const change: PolicyChange = { denied: [], admitted: [], builds: 0, stillDenied: 0 }
  const survey = new Survey(cluster, policies, options)
  const notEvaluated: NotEvaluated[] = []
  for await (const surveyed of survey.objects()) {
    notEvaluated.push(...surveyed.notEvaluated)
    const [next = [], old = []] = surveyed.findings.map((findings) => placed(surveyed, findings).filter(isError))
    const { name, namespace } = metadataOf(surveyed.object)
    const object = { kind: writtenKind(surveyed.kind), namespace, name }
    change.builds++
    if (next.length > 0 && old.length > 0) change.stillDenied++
    else if (next.length > 0) change.denied.push({ ...object, findings: next })
    else if (old.length > 0) change.admitted.push({ ...object, findings: old })
  }
  return { ...change, notes: [...survey.notes(), ...notEvaluatedNotes(notEvaluated)] }
}
