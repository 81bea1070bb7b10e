// `policy explain`: what each part of the policy did with one object.

import { formatPath } from '../common/path.js'
import { quote } from '../common/text.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import type { MountableVolume, PlannedVolume } from '../platforms/openshift/mount-plan.js'
import { BUILD_LABEL, readPod } from '../platforms/openshift/pod.js'
import { applicableDefaults, isDefaultVolume, sharedBy } from '../policy/defaults.js'
import { type ExplanationLine, exemptionSteps, namespaceSteps, stepAt } from '../policy/explain.js'
import type { JudgedImage } from '../policy/images.js'
import { type Policy, passingOverUnknownLabels, type Settings, settingsFor } from '../policy/policy.js'
import type { Analysis } from './analyse.js'
import type { BuildVerdict, JudgeContext } from './judge-build.js'
import { declaredByAnnotations } from './pod-declaration.js'

function imageStep({ match, target, reference, written, path, pulled }: JudgedImage): ExplanationLine {
  const image = `${quote(reference ?? written)} in ${formatPath(path)}`
  if (!match)
    return {
      topic: 'image',
      entry: 'rules',
      applies: false,
      why: `${image} ${pulled ? 'matches no rule' : 'is unresolved'}`,
    }
  const effects = {
    ALLOW: 'allows it',
    DENY: 'denies it',
    CONVERT: `${target ? 'converts' : 'cannot convert'} it to ${quote(match.target)}`,
  }
  const why = `${image} first matches ${quote(match.identifier)}, which ${effects[match.action]}`
  return { topic: 'image', ...match.place, entry: `rules[${match.index}]`, applies: true, why }
}

function whyLeftOut(volume: MountableVolume, own: PlannedVolume[], { mode }: Settings): string | undefined {
  if (mode === 'audit') return 'audit mode adds nothing'
  if (own.some((other) => isDefaultVolume([volume], other))) return 'the object has it already'
  const rival = own.find((other) => sharedBy(volume, other))
  return (
    rival &&
    `it gives way to the volume ${quote(rival.declared.name ?? '')}, whose ${sharedBy(volume, rival)} collides with its own`
  )
}

/** `otherwise` says why a default that collides with none of `own` is left out. */
const defaultSteps = (
  policy: Policy,
  settings: Settings,
  own: PlannedVolume[],
  added: MountableVolume[],
  otherwise: string,
): ExplanationLine[] =>
  settings.defaults.map((volume) => {
    const applies = added.includes(volume)
    const fate = applies
      ? 'added, since it collides with nothing'
      : `left out: ${whyLeftOut(volume, own, settings) ?? otherwise}`
    return stepAt(policy, 'default', volume.path, applies, `${quote(volume.declared.name ?? '')} is ${fate}`)
  })

function houseRuleSteps(policy: Policy, { evaluation, settings, build }: Analysis): ExplanationLine[] {
  if (!evaluation) return []
  return policy.houseRules.map((rule, index) => {
    const step = (applies: boolean, why: string): ExplanationLine =>
      stepAt(policy, 'house rule', ['houseRules', index], applies, `${rule.id} ${why}`)
    if (settings.rules.get(rule.id) === 'off') return step(false, 'is off')
    if (!rule.platforms.includes(build.platform))
      return step(false, `does not apply: its "platforms" do not name ${build.platform}`)
    const result = evaluation.result(rule)
    if (result.status === 'inapplicable') return step(false, 'does not apply: its "when" is false')
    if (result.status === 'not evaluated') return step(false, `is not evaluated: it needs ${result.unknown}`)
    if (result.status === 'failed') return step(true, `cannot be evaluated: ${result.failure}`)
    return step(true, result.status === 'passed' ? 'passes' : 'fails')
  })
}

function buildSteps(policy: Policy, analysis: Analysis): ExplanationLine[] {
  const { build, mountPlan, images, amendments, settings } = analysis
  const otherwise = build.usesBuildah
    ? 'OpenShift mounts something there itself, or the build is malformed'
    : 'the strategy takes no volumes'
  return [
    ...(settings.sourcePolicies.length > 0 ? images.map(imageStep) : []),
    ...defaultSteps(policy, settings, mountPlan, amendments.defaults, otherwise),
    ...houseRuleSteps(policy, analysis),
  ]
}

interface JudgedObject {
  kind: AnyBuildKind | 'Pod'
  value: unknown
  context: JudgeContext
  verdict: BuildVerdict
}

interface ObjectUnderPolicy {
  /** Those that exemptions know it by. */
  names: string[]
  /** The default volumes that it gets. */
  defaults: MountableVolume[]
  /** The lines that depend on what it holds. */
  steps: ExplanationLine[]
}

function ofPod(policy: Policy, object: unknown, settings: Settings): ObjectUnderPolicy {
  const pod = readPod(object)
  const own = declaredByAnnotations(pod, settings).annotated?.mountPlan ?? []
  const takesDefaults = settings.mode !== 'audit' && pod.labels[BUILD_LABEL] === 'true'
  const defaults = takesDefaults ? applicableDefaults(settings.defaults, own) : []
  const steps = defaultSteps(policy, settings, own, defaults, "OpenShift's pod has the volumes of its Build")
  return { names: [pod.name], defaults, steps }
}

export function objectUnderPolicy(policy: Policy, { kind, value, context, verdict }: JudgedObject): ObjectUnderPolicy {
  const { namespace = '', namespaceLabels } = context
  if (kind === 'Pod')
    return ofPod(policy, value, settingsFor(passingOverUnknownLabels(policy), namespace, namespaceLabels))
  const { analysis } = verdict
  if (!analysis) return { names: [], defaults: [], steps: [] }
  return { names: analysis.build.names, defaults: analysis.amendments.defaults, steps: buildSteps(policy, analysis) }
}

export function explain(policy: Policy, judged: JudgedObject): ExplanationLine[] {
  const { namespace = '', namespaceLabels, now = Number.POSITIVE_INFINITY } = judged.context
  const { names, steps } = objectUnderPolicy(policy, judged)
  const exempted = judged.verdict.exempted.map(({ rule }) => rule)
  return [
    ...namespaceSteps(policy, namespace, namespaceLabels),
    ...exemptionSteps(policy, namespace, names, now, exempted),
    ...steps,
  ]
}
