import { isSameJson, recordOf, textOf } from '../common/json.js'
import { MOST_VALUES } from '../model/limits.js'
import syntax from '../rules/reading/syntax.js'
import { type Context, Findings, NOTHING_TO_SAY, type Verdict } from './findings.js'

/** The verdict on an object beyond the limit. A stored one can still be relabelled and finalized. */
export function judgeOversized(kind: string, object: unknown, oldObject: unknown, context: Context): Verdict {
  const { metadata, spec } = recordOf(object)
  if (oldObject && isSameJson(spec, recordOf(oldObject).spec)) return NOTHING_TO_SAY
  const findings = new Findings(context, { namespace: context.namespace || textOf(recordOf(metadata).namespace) })
  findings.add(syntax, {
    path: [],
    problem: `The ${kind} holds more than the limit of ${MOST_VALUES} values, so it was not judged.`,
    remedy: 'Simplify it.',
  })
  return findings.verdict()
}
