// Runs the rules on an analysed build.

import { isSameJson, recordOf } from '../common/json.js'
import { isOversized } from '../model/limits.js'
import type { Problem } from '../model/problem.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import type { RuleInfo } from '../rules/rule.js'
import type { Analysis, BuildInput, Surroundings } from './analyse.js'
import { analyse } from './analyse.js'
import type { Context, Verdict } from './findings.js'
import { Findings } from './findings.js'
import { houseRuleSet, rulesAboutChanges } from './house-rules.js'
import { judgeOversized } from './oversized.js'
import type { RuleSet } from './rule-set.js'
import { ALL_RULES } from './rule-set.js'
import { forgiveOld, hasErrors } from './update.js'

export interface JudgeContext extends Context, Surroundings, Pick<BuildInput, 'decoded'> {
  /** By default, all. */
  rules?: RuleSet
  /** What was found while the object was read, to be weighed by the policy with the rest. */
  observed?: [RuleInfo, Problem][]
}

export interface BuildVerdict extends Verdict {
  /** Absent for an object beyond the limit on values. */
  analysis?: Analysis
}

function judgeOnce(object: unknown, kind: AnyBuildKind, context: JudgeContext): BuildVerdict {
  const { unknown, decoded, policy } = context
  const analysis = analyse({ kind, object, unknown, decoded }, policy, context)
  const { namespace, build, settings } = analysis
  const findings = new Findings(context, { object, namespace, names: build.names, settings })
  let notEvaluated: Verdict['notEvaluated'] | undefined
  try {
    // House rules go first, so that no warning of ours can hide one of their errors.
    if (settings.houseRules.length > 0) findings.run(houseRuleSet(settings), analysis)
    notEvaluated = analysis.evaluation?.notEvaluated
    findings.run(context.rules ?? ALL_RULES, analysis)
  } catch (error) {
    findings.addBug(error, 'analysing the build')
  }
  for (const [rule, problem] of context.observed ?? []) findings.add(rule, problem)
  return Object.assign(findings.verdict(notEvaluated), { analysis })
}

/** Every finding of a BuildConfig or Build, whatever shape `object` has. */
export function judgeBuild(object: unknown, kind: AnyBuildKind, context: JudgeContext = {}): BuildVerdict {
  const { oldObject } = context
  if (!context.isSmall && isOversized(object)) return judgeOversized(kind, object, oldObject, context)
  const verdict = judgeOnce(object, kind, context)
  if (!oldObject || !hasErrors(verdict) || isOversized(oldObject)) return verdict
  // The only change to a Build's spec is the controller's own, which adds a push Secret.
  const isEdited = kind !== 'Build' && !isSameJson(recordOf(object).spec, recordOf(oldObject).spec)
  const except = isEdited && verdict.analysis ? rulesAboutChanges(verdict.analysis.settings) : []
  return forgiveOld(verdict, judgeOnce(oldObject, kind, context), except)
}
