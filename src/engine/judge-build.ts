import { coveredBy } from '../common/path.js'
import { type BuildKind, namesOf } from '../model/build.js'
import type { Checkout } from '../model/context/context.js'
import { isOversized } from '../model/limits.js'
import { type BuildModel, modelOf } from '../model/model.js'
import type { Neighbours } from '../model/neighbours.js'
import { sourcesOf } from '../model/sources.js'
import { judgeImages } from '../policy/images.js'
import type { Problem, RuleInfo } from '../rules/rule.js'
import type { Having } from '../rules/subject.js'
import { type Context, Findings, type Verdict } from './findings.js'
import { evaluationOf, houseRuleSet } from './house-rules.js'
import { judgeOversized } from './oversized.js'
import { ALL_RULES, type RuleSet } from './rule-set.js'
import { forgiveOld, hasErrors } from './update.js'

export interface BuildContext extends Context {
  /** On an update, the object as it was. */
  oldObject?: unknown
  /** That of the object, if it has been worked out already. */
  model?: BuildModel
  neighbours?: Neighbours
  /** By default, all. */
  rules?: RuleSet
  checkout?: Checkout
  /** What was found while the object was read, to be weighed by the policy with the rest. */
  observed?: [RuleInfo, Problem][]
}

function judgeOnce(raw: unknown, kind: BuildKind, context: BuildContext): Verdict {
  const { model } = context
  const { build, volumes, objects, triggers } = model && model.raw === raw ? model : modelOf(raw, kind)
  const namespace = context.namespace || (build.metadata.namespace ?? '')
  const findings = new Findings(context, namespace, () => namesOf(build))
  const { settings } = findings
  try {
    const { neighbours, checkout } = context
    const isUnknown = coveredBy(context.unknown)
    const sources = sourcesOf(build, { namespace, checkout, neighbours, isUnknown: context.unknown && isUnknown })
    const subject: Having<'build' | 'volumes'> = {
      raw,
      build,
      namespace,
      policy: context.policy && settings,
      isUnknown,
      dockerfile: sources.isCertain ? sources.dockerfile : undefined,
      context: sources.context,
      strays: build.strays,
      mistyped: build.mistyped,
      volumes,
      objects,
      triggers,
      images: judgeImages(build, settings, sources),
      neighbours,
    }
    // House rules go first, so that no warning of ours can hide one of their errors.
    if (settings.houseRules.length > 0) {
      subject.evaluation = evaluationOf(subject, settings)
      findings.run(houseRuleSet(settings), subject)
    }
    findings.run(context.rules ?? ALL_RULES, subject)
  } catch (error) {
    findings.addBug(error, 'planning the build')
  }
  for (const [rule, problem] of context.observed ?? []) findings.add(rule, problem)
  return findings.verdict()
}

/** Every finding of a BuildConfig or Build, whatever shape `object` has. */
export function judgeBuild(object: unknown, kind: BuildKind, context: BuildContext = {}): Verdict {
  const { oldObject } = context
  if (!context.isSmall && isOversized(object)) return judgeOversized(kind, object, oldObject, context)
  const verdict = judgeOnce(object, kind, context)
  if (!oldObject || !hasErrors(verdict) || isOversized(oldObject)) return verdict
  return forgiveOld({ verdict, object }, { verdict: judgeOnce(oldObject, kind, context), object: oldObject })
}
