import { misreadAmounts } from '../../platforms/openshift/units.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'resource-scale',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'An amount is so small or so large that its unit is probably wrong',
  reason:
    'A number with no unit means bytes or cores. This rule warns of a memory limit below 32Mi, any other size below 1Mi, and 100 or more cores.',
  example: { of: 'spec', wrong: 'resources:\n  requests: {cpu: 500}', right: 'resources:\n  requests: {cpu: 500m}' },
  check({ openshift }, report) {
    for (const { isFatal, problem } of misreadAmounts(openshift)) if (!isFatal) report(problem)
  },
})
