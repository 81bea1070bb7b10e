// Turns a policy's house rules into rules like any other.

import { HouseRuleEvaluation } from '../policy/cel/evaluation.js'
import type { Item } from '../policy/cel/items.js'
import type { HouseRule } from '../policy/house-rules.js'
import type { Settings } from '../policy/policy.js'
import { defineRule, type Problem, type Report, type Rule } from '../rules/rule.js'
import type { Having } from '../rules/subject.js'
import { placeOf } from '../rules/support/image-policy.js'
import { usersVolumes } from '../rules/support/volume-policy.js'
import { RuleSet } from './rule-set.js'

const placeOfItem = ({ path, marks, image }: Item): Omit<Problem, 'problem' | 'remedy'> =>
  image ? placeOf(image) : { path, identity: JSON.stringify(marks) }

function judge(rule: HouseRule, evaluation: HouseRuleEvaluation, report: Report): void {
  const answer = evaluation.answer(rule)
  if (answer === true || typeof answer === 'string') return
  const { field, message: remedy } = rule
  const path = field ?? ['spec']
  if (answer !== false) {
    report({
      path,
      identity: answer.failure,
      problem: `This house rule cannot be evaluated: ${answer.failure}.`,
      remedy,
    })
    return
  }
  const places = field ? [] : evaluation.offenders(rule).map(placeOfItem)
  for (const place of places.length > 0 ? places : [{ path }])
    report({ ...place, problem: 'This breaks a house rule.', remedy })
}

export function evaluationOf(subject: Having<'build' | 'volumes'>, policy: Settings): HouseRuleEvaluation {
  const { build, raw, namespace, objects, images, volumes, isUnknown } = subject
  return new HouseRuleEvaluation(
    { build, raw, namespace, objects, images, volumes: usersVolumes({ volumes, policy }) },
    isUnknown,
  )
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
