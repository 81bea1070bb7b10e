// Turns a policy's house rules into rules like any other.

import type { Problem } from '../model/problem.js'
import type { BuildFacts } from '../policy/cel/build-view.js'
import { HouseRuleEvaluation, type RuleInputs } from '../policy/cel/evaluation.js'
import type { Item } from '../policy/cel/items.js'
import type { Circumstances } from '../policy/cel/scope.js'
import { usersVolumes } from '../policy/defaults.js'
import type { HouseRule } from '../policy/house-rules.js'
import type { Settings } from '../policy/policy.js'
import { atImage } from '../rules/locations.js'
import { defineRule, type Reporter, type Rule } from '../rules/rule.js'
import type { Subject } from '../rules/subject.js'
import { RuleSet } from './rule-set.js'

const placeOfItem = ({ path, marks, image }: Item): Omit<Problem, 'problem' | 'remedy'> =>
  image ? atImage(image) : { path, key: JSON.stringify(marks) }

function judge(rule: HouseRule, evaluation: HouseRuleEvaluation, report: Reporter): void {
  const result = evaluation.result(rule)
  const path = rule.field ?? ['spec']
  if (result.status === 'failed') {
    const problem = `This house rule cannot be evaluated: ${result.failure}.`
    report({ path, key: result.failure, problem, remedy: rule.message })
  }
  if (result.status !== 'broken') return
  const places = result.offenders.map(placeOfItem)
  for (const place of places.length > 0 ? places : [{ path }])
    report({ ...place, problem: 'This breaks a house rule.', remedy: result.message })
}

export function evaluationOf(
  facts: BuildFacts & Pick<Subject, 'isUnknown' | 'shipwright'>,
  { defaults, params }: Settings,
  { request, namespaceLabels, namespaceAnnotations }: Circumstances,
  old: RuleInputs['old'],
): HouseRuleEvaluation {
  const { build, openshift, shipwright, raw, namespace, images, isUnknown } = facts
  const { mistyped } = shipwright ?? facts
  const volumes = usersVolumes(facts.volumes, defaults)
  return new HouseRuleEvaluation(
    { build, openshift, raw, namespace, mistyped, images, volumes },
    { isUnknown, params, old, request, namespaceLabels, namespaceAnnotations },
  )
}

const asRule = (rule: HouseRule): Rule =>
  defineRule({
    id: rule.id,
    severity: rule.severity,
    summary: rule.summary,
    reason: rule.reason,
    needs: ['evaluation', 'policy'],
    check({ evaluation, policy }, report) {
      if (policy.rules.get(rule.id) !== 'off') judge(rule, evaluation, report)
    },
  })

const ruleSets = new WeakMap<HouseRule[], RuleSet>()

export function houseRuleSet({ houseRules }: Settings): RuleSet {
  const set = ruleSets.get(houseRules) ?? new RuleSet([houseRules.map(asRule)])
  ruleSets.set(houseRules, set)
  return set
}

/** The ids of the rules that are about a change, rather than about the object that results from it. */
export const rulesAboutChanges = ({ houseRules }: Settings): string[] =>
  houseRules.flatMap(({ id, inputs }) => (inputs.has('request') || inputs.has('oldObject') ? id : []))
