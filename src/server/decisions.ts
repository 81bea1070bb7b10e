// One review: answered, logged and counted.
import type { Logger } from 'pino'
import { respond, ruleIds } from '../admission/response.js'
import { type Decision, decide, MalformedReview, type Route, readReview } from '../admission/review.js'
import { parseJson } from '../common/json.js'
import { shortened } from '../common/text.js'
import type { Policy } from '../policy/policy.js'
import type { Metrics, Outcome } from './metrics.js'

export interface Services {
  log: Logger
  metrics: Metrics
  policy: () => Policy
}

function outcomeOf({ verdict, patch }: Decision): Outcome {
  if (!verdict.allowed) return 'denied'
  if (patch.length > 0) return 'patched'
  return verdict.findings.length > 0 ? 'warned' : 'allowed'
}

/** The answer to a body, in JSON. Throws a MalformedReview. Nothing of the object but its name reaches the log. */
export function answer(route: Route, body: string, { log, metrics, policy }: Services): string {
  const start = performance.now()
  const review = parseJson(body)
  if (review === undefined) throw new MalformedReview('the body is not JSON')
  const request = readReview(review)
  const decision = decide(route, request, { policy: policy(), now: Date.now() })
  const response = JSON.stringify(respond(request, decision))

  const { findings, audited, exempted } = decision.verdict
  const { kind = 'other' } = request
  const [uid, verdict] = [shortened(request.uid, 64), outcomeOf(decision)]
  for (const { trace, problem } of findings.concat(audited)) if (trace) log.error({ uid, trace }, problem)
  log.info(
    {
      uid,
      route,
      operation: shortened(request.operation, 16),
      kind,
      namespace: shortened(request.namespace, 64),
      name: shortened(request.name, 256),
      verdict,
      rules: ruleIds(findings),
      audited: audited.length > 0 ? ruleIds(audited) : undefined,
      exempted: exempted.length > 0 ? ruleIds(exempted) : undefined,
    },
    'decision',
  )
  metrics.decided(route, kind, verdict, decision, (performance.now() - start) / 1000)
  return response
}
