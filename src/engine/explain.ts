// `policy explain`: what each part of the policy did with one object.

import { formatPath } from '../common/path.js'
import { quote } from '../common/text.js'
import { type BuildKind, namesOf, takesVolumes } from '../model/build.js'
import type { MountableVolume, PlannedVolume } from '../model/mount-plan.js'
import { BUILD_LABEL, readPod } from '../model/pod.js'
import { applicableDefaults, isDefaultVolume, sharedBy } from '../policy/defaults.js'
import { type ExplanationLine, exemptionSteps, namespaceSteps, stepAt } from '../policy/explain.js'
import type { JudgedImage } from '../policy/images.js'
import { type Policy, passingOverUnknownLabels, type Settings, settingsFor } from '../policy/policy.js'
import { defineRule } from '../rules/rule.js'
import type { Having } from '../rules/subject.js'
import { amendmentsOf } from './amend-build.js'
import type { Verdict } from './findings.js'
import { evaluationOf } from './house-rules.js'
import { type BuildContext, judgeBuild } from './judge-build.js'
import { declaredByAnnotations } from './pod-declaration.js'
import { ruleSetOf } from './rule-set.js'

type BuildSubject = Having<'build' | 'volumes' | 'policy'>

function imageStep({ match, target, reference, written, path, pulled }: JudgedImage): ExplanationLine {
  const image = `${quote(reference ?? written)} in ${formatPath(path)}`
  if (!match)
    return {
      topic: 'image',
      entry: 'rules',
      applies: false,
      why: `${image} ${pulled ? 'matches no rule' : 'is unresolved'}`,
    }
  const deeds = {
    ALLOW: 'allows it',
    DENY: 'denies it',
    CONVERT: `${target ? 'converts' : 'cannot convert'} it to ${quote(match.target)}`,
  }
  const why = `${image} first matches ${quote(match.identifier)}, which ${deeds[match.action]}`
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

function houseRuleSteps(policy: Policy, subject: BuildSubject): ExplanationLine[] {
  const evaluation = evaluationOf(subject, subject.policy)
  return policy.houseRules.map((rule, index) => {
    const step = (applies: boolean, why: string): ExplanationLine =>
      stepAt(policy, 'house rule', ['houseRules', index], applies, `${rule.id} ${why}`)
    if (subject.policy.rules.get(rule.id) === 'off') return step(false, 'is off')
    const answer = evaluation.answer(rule)
    if (answer === 'inapplicable') return step(false, 'does not apply: its "when" is false')
    if (answer === 'unknown') return step(false, 'rests on a value that is not known yet')
    return step(
      true,
      answer === true ? 'passes' : answer === false ? 'fails' : `cannot be evaluated: ${answer.failure}`,
    )
  })
}

function buildSteps(policy: Policy, subject: BuildSubject): ExplanationLine[] {
  const { build, volumes, images, policy: settings } = subject
  const otherwise = takesVolumes(build.strategy)
    ? 'OpenShift mounts something there itself, or the build is malformed'
    : 'the strategy takes no volumes'
  return [
    ...(settings.sourcePolicies.length > 0 ? images.map(imageStep) : []),
    ...defaultSteps(policy, settings, volumes, amendmentsOf(build, settings).defaults, otherwise),
    ...houseRuleSteps(policy, subject),
  ]
}

/** The names that exemptions know the object by, and the steps that depend on what it holds. */
type Contents = [names: string[], steps: ExplanationLine[]]

function ofBuild(policy: Policy, object: unknown, kind: BuildKind, context: BuildContext): Contents {
  let contents: Contents = [[], []]
  // Run as a rule, this is shown just what the rules were shown.
  const explainer = defineRule({
    id: 'explain',
    severity: 'warning',
    summary: '',
    reason: '',
    needs: ['build', 'volumes', 'policy'],
    check(subject) {
      contents = [namesOf(subject.build), buildSteps(policy, subject)]
    },
  })
  judgeBuild(object, kind, { ...context, rules: ruleSetOf([explainer]), oldObject: undefined })
  return contents
}

function ofPod(policy: Policy, object: unknown, settings: Settings): Contents {
  const pod = readPod(object)
  const own = declaredByAnnotations(pod, settings).annotated?.volumes ?? []
  const takesDefaults = settings.mode !== 'audit' && pod.labels[BUILD_LABEL] === 'true'
  const added = takesDefaults ? applicableDefaults(settings.defaults, own) : []
  return [[pod.name], defaultSteps(policy, settings, own, added, "OpenShift's pod has the volumes of its Build")]
}

export function explain(
  policy: Policy,
  {
    kind,
    value,
    context,
    verdict,
  }: { kind: BuildKind | 'Pod'; value: unknown; context: BuildContext; verdict: Verdict },
): ExplanationLine[] {
  const { namespace = '', namespaceLabels, now = Number.POSITIVE_INFINITY } = context
  const settings = settingsFor(passingOverUnknownLabels(policy), namespace, namespaceLabels)
  const [names, steps] = kind === 'Pod' ? ofPod(policy, value, settings) : ofBuild(policy, value, kind, context)
  const exempted = verdict.exempted.map(({ rule }) => rule)
  return [
    ...namespaceSteps(policy, namespace, namespaceLabels),
    ...exemptionSteps(policy, namespace, names, now, exempted),
    ...steps,
  ]
}
