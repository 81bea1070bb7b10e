// Turns a policy's house rules into rules like any other.

import type { Problem } from '../model/problem.js'
import type { BuildFacts } from '../policy/cel/build-view.js'
import { HouseRuleEvaluation } from '../policy/cel/evaluation.js'
import type { Item } from '../policy/cel/items.js'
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
  facts: BuildFacts & Pick<Subject, 'isUnknown'>,
  { defaults }: Settings,
): HouseRuleEvaluation {
  const { build, openshift, raw, namespace, mistyped, images, isUnknown } = facts
  const volumes = usersVolumes(facts.volumes, defaults)
  return new HouseRuleEvaluation({ build, openshift, raw, namespace, mistyped, images, volumes }, isUnknown)
}

const asRule = (rule: HouseRule): Rule =>
  defineRule({
    id: rule.id,
    severity: rule.severity,
    summary: rule.summary,
    reason: rule.reason,
    needs: ['evaluation'],
    check: ({ evaluation }, report) => judge(rule, evaluation, report),
  })

const ruleSets = new WeakMap<Settings, RuleSet>()

export function houseRuleSet(settings: Settings): RuleSet {
  const { houseRules, rules } = settings
  const set =
    ruleSets.get(settings) ?? new RuleSet([houseRules.filter(({ id }) => rules.get(id) !== 'off').map(asRule)])
  ruleSets.set(settings, set)
  return set
}
