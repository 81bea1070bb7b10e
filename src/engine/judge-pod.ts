// Validation asks that a pod not differ from its declaration; the patch is that difference.

import { recordOf, textOf } from '../common/json.js'
import { formatPath, type Path, toPointer, valueAt } from '../common/path.js'
import { quote } from '../common/text.js'
import { isOversized, OversizedObject } from '../model/limits.js'
import type { Problem } from '../model/problem.js'
import { namedObjects } from '../platforms/openshift/controller-mounts.js'
import {
  annotationPath,
  BUILD_LABEL,
  buildOfPod,
  isBuildPod,
  MOUNTS_CONF_ANNOTATION,
  OPENSHIFT_BUILD_LABEL,
  readPod,
  VOLUMES_ANNOTATION,
} from '../platforms/openshift/pod.js'
import { type Difference, differencesOf } from '../platforms/openshift/wiring.js'
import { NO_POLICY, settingsFor } from '../policy/policy.js'
import { type BuildPod, subjectOf } from '../rules/subject.js'
import { type Context, Findings, NOTHING_TO_SAY, type Verdict } from './findings.js'
import { judgeOversized } from './oversized.js'
import { appendItems, type PatchOperation, setField } from './patch.js'
import { declaredByAnnotations, declaredByBuild } from './pod-declaration.js'
import { ALL_RULES, PATCH_STOPPING_RULES, VOLUME_POLICY_RULES } from './rule-set.js'
import { forgiveOld, hasErrors } from './update.js'

/** A Custom build's secrets go where its author says, and no builder reads the volume root there. */
function withoutCustomSecrets(differences: Difference[], { build }: Pick<BuildPod, 'build'>): Difference[] {
  if (build?.strategy?.type !== 'Custom') return differences
  const own = new Set(namedObjects(build).map(({ volumeName, mountPath }) => `${volumeName} ${mountPath}`))
  return differences.filter((found) => found.kind !== 'mount-foreign' || !own.has(`${found.name} ${found.landing}`))
}

const inBuildVariable = (raw: unknown, { path, key, problem, remedy }: Problem): Problem => ({
  path: ['spec', 'containers', 0, 'env'],
  key: key ?? quote(textOf(valueAt(raw, path))),
  problem: `In BUILD, at ${formatPath(path)}: ${problem}`,
  remedy,
})

/** Undefined for a pod that is not a build pod. The findings hold those of its annotated volumes already. */
function examine(
  raw: unknown,
  context: Context,
): { subject: BuildPod; object: unknown; findings: Findings } | undefined {
  const pod = readPod(raw)
  if (!isBuildPod(pod.labels)) return undefined
  const decoded = pod.labels[OPENSHIFT_BUILD_LABEL] === undefined ? undefined : buildOfPod(pod)
  const build = decoded?.openshift
  const isFromController = build !== undefined || pod.labels[BUILD_LABEL] !== 'true'
  const { metadata, spec } = recordOf(raw)
  const namespace = context.namespace || textOf(recordOf(metadata).namespace)
  const settings = settingsFor(context.policy ?? NO_POLICY, namespace, context.namespaceLabels)
  const { wiring, faults, mountsConf, annotated } = isFromController
    ? declaredByBuild(pod, decoded?.mountPlan ?? [])
    : declaredByAnnotations(pod, settings)
  // With the annotation parsed in its place, the paths of its volumes' findings lead somewhere.
  const object = annotated?.list.length
    ? { spec, metadata: { annotations: { ...pod.annotations, [VOLUMES_ANNOTATION]: annotated.list } } }
    : raw
  const findings = new Findings(context, {
    object,
    namespace,
    names: [pod.name, ...(decoded?.build.names ?? [])],
    settings,
  })
  if (annotated) findings.run(ALL_RULES, subjectOf({ ...annotated, raw: object, namespace, policy: settings }))
  const differences = withoutCustomSecrets(differencesOf(pod, wiring), { build })
  const subject = Object.assign(pod, { isFromController, build, differences, mountsConf, faults })
  // Anyone can write OpenShift's label and variable, so the Build in a pod may never have been judged.
  if (decoded && context.policy) {
    const inPod = subjectOf({ ...decoded, pod: subject, namespace, policy: settings })
    findings.run(VOLUME_POLICY_RULES, inPod, (problem) => inBuildVariable(decoded.raw, problem))
  }
  return { findings, object, subject }
}

function judgeOnce(raw: unknown, context: Context): Verdict {
  const examined = examine(raw, context)
  if (!examined) return NOTHING_TO_SAY
  const { findings, subject, object } = examined
  // A labelled pod that declares something wrong was not patched, and its wiring says nothing new.
  const isRefused = !subject.isFromController && (subject.faults.length > 0 || !findings.verdict().allowed)
  const pod = isRefused
    ? { ...subject, differences: subject.differences.filter(isForeign), mountsConf: undefined }
    : subject
  findings.run(ALL_RULES, subjectOf({ raw: object, pod }))
  return findings.verdict()
}

const isForeign = ({ kind }: Difference): boolean => kind === 'mount-foreign'

export function judgePod(object: unknown, context: Context & { oldObject?: unknown } = {}): Verdict {
  const { oldObject } = context
  if (!context.isSmall && isOversized(object)) {
    const { labels } = recordOf(recordOf(object).metadata)
    const mayBeOurs = (object instanceof OversizedObject && !labels) || isBuildPod(recordOf(labels))
    // A pod's annotations matter too, so one that only now grows beyond the limit is refused.
    return mayBeOurs ? judgeOversized('Pod', object, isOversized(oldObject) && oldObject, context) : NOTHING_TO_SAY
  }
  const verdict = judgeOnce(object, context)
  if (!oldObject || !hasErrors(verdict) || isOversized(oldObject)) return verdict
  return forgiveOld(verdict, judgeOnce(oldObject, context))
}

function repairs(raw: unknown, { differences, mountsConf, annotations }: BuildPod): PatchOperation[] {
  const replacements: PatchOperation[] = []
  const removals: PatchOperation[] = []
  const additions = new Map<string, { path: Path; items: unknown[] }>()
  for (const difference of differences) {
    const path = toPointer(difference.path)
    if (difference.kind === 'mount-extra') removals.push({ op: 'remove', path })
    else if (difference.kind !== 'mount-foreign') {
      const value = 'volume' in difference ? difference.volume : difference.mount
      if (difference.kind.endsWith('differs')) replacements.push({ op: 'replace', path, value })
      else
        additions
          .set(path, additions.get(path) ?? { path: difference.path, items: [] })
          .get(path)
          ?.items.push(value)
    }
  }
  if (mountsConf !== undefined && annotations[MOUNTS_CONF_ANNOTATION] !== mountsConf) {
    replacements.push(setField(raw, annotationPath(MOUNTS_CONF_ANNOTATION), mountsConf))
  }
  // Removals go from the back, so that none shifts an index that another needs.
  return replacements.concat(
    removals.reverse(),
    [...additions.values()].flatMap(({ path, items }) => appendItems(raw, path, items)),
  )
}

/**
 * The patch that wires a build pod. A labelled pod that cannot be wired is refused here already: left to the API
 * server, a mount that is in the way would fail in words about a duplicate path.
 */
export function patchPod(object: unknown, context: Context = {}): { verdict: Verdict; patch: PatchOperation[] } {
  if (!context.isSmall && isOversized(object)) return { verdict: judgePod(object, context), patch: [] }
  const examined = examine(object, context)
  if (!examined) return { verdict: NOTHING_TO_SAY, patch: [] }
  const { findings, subject } = examined
  if (!subject.isFromController) findings.run(PATCH_STOPPING_RULES, subjectOf({ raw: object, pod: subject }))
  const verdict = findings.verdict()
  if (!verdict.allowed) return { verdict, patch: [] }
  return { verdict: NOTHING_TO_SAY, patch: subject.faults.length > 0 ? [] : repairs(object, subject) }
}
