// The engine's verdict on an object from a file, with one finding for each cause.

import { type JsonRecord, recordOf, textOf } from '../common/json.js'
import { formatPath, type Path, valueAt } from '../common/path.js'
import { type Finding, isError, type Verdict } from '../engine/findings.js'
import { type BuildContext, judgeBuild } from '../engine/judge-build.js'
import { judgePod } from '../engine/judge-pod.js'
import { valuesIn } from '../manifests/source.js'
import { labelledPodIn } from '../manifests/workloads.js'
import { annotationPath, VOLUMES_ANNOTATION } from '../model/pod.js'
import podWiring from '../rules/pod/pod-wiring.js'
import kustomizeRename from '../rules/rendering/kustomize-rename.js'
import templateParameter from '../rules/rendering/template-parameter.js'
import { findingsOfKnownParts } from './known-parts.js'
import { type FoundBuild, type FoundObject, isBuild, nameOf } from './objects.js'
import { fillPlaceholders } from './renderers/placeholders.js'

const VOLUMES = annotationPath(VOLUMES_ANNOTATION)

/** The pod that an object makes. The names of a workload's pods start with its own. */
export function podOf(object: JsonRecord): { pod: JsonRecord; path: Path } {
  const path = labelledPodIn(object) ?? []
  if (path.length === 0) return { pod: object, path }
  const { metadata, spec } = recordOf(valueAt(object, path))
  const generateName = `${nameOf({ value: object })}-`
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
function judgeWorkload({ value, request }: FoundObject, context: BuildContext): Verdict {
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

/** The same for one fault in two renderings of an object, whose lists may be of other lengths. */
const faultOf = ({ rule, field, problem }: Finding): string => `${rule} ${field} ${problem}`.replace(/\[\d+\]/g, '')

function judgeWithKnownParts(object: FoundBuild, context: BuildContext): Verdict {
  const verdict = judgeBuild(object.value, object.kind, context)
  const { policy, now, namespace, namespaceLabels } = context
  const more = findingsOfKnownParts(
    object,
    (value, unknown) => judgeBuild(value, object.kind, { policy, now, namespace, namespaceLabels, unknown }).findings,
  )
  if (more.length === 0) return verdict
  const said = new Set(verdict.findings.map(({ rule, field }) => `${rule} ${field}`))
  return {
    ...verdict,
    findings: verdict.findings.concat(more.filter(({ rule, field }) => !said.has(`${rule} ${field}`))),
  }
}

export function judgeObject(object: FoundObject, context: BuildContext): Verdict {
  const verdict = isBuild(object) ? judgeWithKnownParts(object, context) : judgeWorkload(object, context)
  let findings = withoutNearMisses(withCausesMerged(verdict.findings))
  const { alternative } = object
  if (alternative && findings.length > 0) {
    const others = judgeObject(alternative, { ...context, unknown: alternative.unknown })
    const certain = new Set(others.findings.map(faultOf))
    findings = findings.filter((finding) => certain.has(faultOf(finding)))
  }
  return { ...verdict, findings, allowed: !findings.some(isError) }
}
