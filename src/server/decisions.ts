// One review: answered, logged, traced and counted.
import type { Logger } from 'pino'
import { readBody } from '../admission/body.js'
import { respond, ruleIds } from '../admission/response.js'
import { type Decision, decide, type Route } from '../admission/review.js'
import { shortened } from '../common/text.js'
import { MOST_VALUES } from '../model/limits.js'
import type { LivePolicy } from './live-policy.js'
import type { Metrics, ReviewOutcome } from './metrics.js'
import type { Trace } from './traces/tracing.js'

export interface Services {
  log: Logger
  metrics: Metrics
  policy: LivePolicy
}

function outcomeOf({ verdict, patch }: Decision): ReviewOutcome {
  if (!verdict.allowed) return 'denied'
  if (patch.length > 0) return 'patched'
  return verdict.findings.length > 0 ? 'warned' : 'allowed'
}

/** The answer to a body, in JSON. Throws a MalformedReview. Nothing of the object but its name reaches the log. */
export function answer(route: Route, body: string, { log, metrics, policy }: Services, span?: Trace): string {
  const start = performance.now()
  const request = readBody(body)
  const { labels: namespaceLabels, annotations: namespaceAnnotations } = policy.namespace(request.namespace) ?? {}
  const isSmall = body.length <= MOST_VALUES
  const context = { policy: policy.current.policy, now: Date.now(), namespaceLabels, namespaceAnnotations, isSmall }
  const decision = decide(route, request, context)
  const response = JSON.stringify(respond(request, decision))

  const { findings, audited, exempted, notEvaluated } = decision.verdict
  const { kind = 'other' } = request
  const [uid, operation] = [shortened(request.uid, 64), shortened(request.operation, 16)]
  const [verdict, rules] = [outcomeOf(decision), ruleIds(findings)]
  for (const { trace, problem } of findings.concat(audited)) if (trace) log.error({ uid, trace }, problem)
  log.info(
    {
      uid,
      route,
      operation,
      kind,
      namespace: shortened(request.namespace, 64),
      name: shortened(request.name, 256),
      user: request.userInfo && shortened(request.userInfo.username, 256),
      dryRun: request.dryRun,
      policy: policy.current.hash,
      verdict,
      rules,
      audited: audited.length > 0 ? ruleIds(audited) : undefined,
      exempted: exempted.length > 0 ? ruleIds(exempted) : undefined,
      notEvaluated: notEvaluated.length > 0 ? ruleIds(notEvaluated) : undefined,
      traceId: span?.id,
    },
    'decision',
  )
  span?.note({
    'buildgate.uid': uid,
    'buildgate.operation': operation,
    'buildgate.kind': kind,
    'buildgate.verdict': verdict,
    'buildgate.rules': rules,
  })
  metrics.decided(route, kind, verdict, decision, (performance.now() - start) / 1000)
  return response
}
