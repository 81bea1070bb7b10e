// The verdict on an object in a file, which may hold placeholders and has not been through admission yet.

import { type JsonRecord, nameOfObject, recordOf, textOf } from '../common/json.js'
import { formatPath, type Path, valueAt } from '../common/path.js'
import { fillPlaceholders } from '../model/placeholders.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { isAnyBuildKind } from '../platforms/kinds.js'
import { annotationPath, VOLUMES_ANNOTATION } from '../platforms/openshift/pod.js'
import { labelledPodIn } from '../platforms/openshift/workloads.js'
import podWiring from '../rules/pod/pod-wiring.js'
import kustomizeRename from '../rules/rendering/kustomize-rename.js'
import templateParameter from '../rules/rendering/template-parameter.js'
import { valuesIn } from '../syntax/parse.js'
import { type Finding, isError, type Verdict } from './findings.js'
import type { BuildVerdict } from './judge-build.js'
import { type JudgeContext, judgeBuild } from './judge-build.js'
import { judgePod } from './judge-pod.js'
import { findingsOfKnownParts } from './known-parts.js'

export interface ManifestObject {
  /** A kind of build, or else the value is a Pod or a workload that makes one. */
  kind: string
  /** With its parameters and placeholders filled, as far as they have values. */
  value: JsonRecord
  /** The values that hold one that has none. */
  unknown: Path[]
  /** The AdmissionReview's request, if the object stands in one. */
  request?: JsonRecord
  /** The same object as other variables or values would make it. Only what is wrong with both is certain. */
  alternative?: ManifestObject
}

const VOLUMES = annotationPath(VOLUMES_ANNOTATION)

/** The pod that an object makes. The names of a workload's pods start with its own. */
export function podOf(object: JsonRecord): { pod: JsonRecord; path: Path } {
  const path = labelledPodIn(object) ?? []
  if (path.length === 0) return { pod: object, path }
  const { metadata, spec } = recordOf(valueAt(object, path))
  const generateName = `${nameOfObject(object)}-`
  return { pod: { kind: 'Pod', metadata: { generateName, ...recordOf(metadata) }, spec }, path }
}

/** The placeholders inside the annotation that holds a pod's volumes. */
function unknownVolumes(pod: JsonRecord): Path[] {
  const [[list] = []] = valuesIn(textOf(valueAt(pod, VOLUMES)))
  const options = { given: new Map(), used: new Set<string>(), isUnquoted: () => false }
  if (!Array.isArray(list)) return fillPlaceholders(valueAt(pod, VOLUMES), options).unknown.map(() => VOLUMES)
  return fillPlaceholders(list, options).unknown.map((path) => [...VOLUMES, ...path])
}

/** A pod in a file has yet to pass the mutating webhook, which wires its volumes. */
function judgeWorkload({ value, request }: ManifestObject, context: JudgeContext): Verdict {
  const { pod, path } = podOf(value)
  const own = (context.unknown ?? []).filter((field) => path.every((step, depth) => field[depth] === step))
  const unknown = [...own.map((field) => field.slice(path.length)), ...unknownVolumes(pod)]
  const verdict = judgePod(pod, request ? context : { ...context, unknown })
  const inWorkload = (findings: Finding[]): Finding[] =>
    findings
      .filter(({ rule }) => request || rule !== podWiring.id)
      .map((finding) => ({
        ...finding,
        path: [...path, ...finding.path],
        field: formatPath([...path, ...finding.path]),
      }))
  return { ...verdict, findings: inWorkload(verdict.findings), audited: inWorkload(verdict.audited) }
}

/** Where a field cannot hold an undeclared parameter's text, its error gets the cause, and the warning goes. */
function withCausesMerged(findings: Finding[]): Finding[] {
  const causes = new Map(
    findings.filter(({ rule }) => rule === templateParameter.id).map((cause) => [cause.field, cause]),
  )
  if (causes.size === 0) return findings
  const refused = new Set(
    findings.filter((finding) => isError(finding) && finding.rule !== templateParameter.id).map(({ field }) => field),
  )
  return findings.flatMap((finding) => {
    const cause = causes.get(finding.field)
    if (!cause) return [finding]
    if (finding.rule === cause.rule) return refused.has(finding.field) ? [] : [finding]
    return isError(finding) ? [{ ...finding, message: `${finding.problem} ${cause.message}` }] : []
  })
}

/** A name that kustomize left behind is a near miss of the new one too. */
function withoutNearMisses(findings: Finding[]): Finding[] {
  const renamed = new Set(findings.filter(({ rule }) => rule === kustomizeRename.id).map(({ field }) => field))
  return findings.filter(
    (finding) => isError(finding) || finding.rule === kustomizeRename.id || !renamed.has(finding.field),
  )
}

function judgeWithKnownParts(object: ManifestObject, kind: AnyBuildKind, context: JudgeContext): BuildVerdict {
  const verdict = judgeBuild(object.value, kind, context)
  const { policy, now, namespace, namespaceLabels, namespaceAnnotations } = context
  const more = findingsOfKnownParts(
    object,
    (value, unknown, rules) =>
      judgeBuild(value, kind, { policy, now, namespace, namespaceLabels, namespaceAnnotations, unknown, rules })
        .findings,
  )
  if (more.length === 0) return verdict
  const said = new Set(verdict.findings.map(({ rule, field }) => `${rule} ${field}`))
  return {
    ...verdict,
    findings: verdict.findings.concat(more.filter(({ rule, field }) => !said.has(`${rule} ${field}`))),
  }
}

export function judgeObject(object: ManifestObject, context: JudgeContext): BuildVerdict {
  const verdict = isAnyBuildKind(object.kind)
    ? judgeWithKnownParts(object, object.kind, context)
    : judgeWorkload(object, context)
  let findings = withoutNearMisses(withCausesMerged(verdict.findings))
  const { alternative } = object
  if (alternative && findings.length > 0) {
    const others = judgeObject(alternative, { ...context, unknown: alternative.unknown })
    const certain = new Set(others.findings.map((finding) => finding.identity()))
    findings = findings.filter((finding) => certain.has(finding.identity()))
  }
  return { ...verdict, findings, allowed: !findings.some(isError) }
}
