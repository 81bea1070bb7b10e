import { misreadAmounts } from '../../platforms/openshift/units.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'resource-scale',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'An amount is so small or so large that its unit is probably wrong',
  reason:
    'A bare number is bytes or cores. This rule takes a memory limit below 32Mi, other sizes below 1Mi, and cpu from 100 cores.',
  example: { of: 'spec', wrong: 'resources:\n  requests: {cpu: 500}', right: 'resources:\n  requests: {cpu: 500m}' },
  check({ openshift }, report) {
    for (const { isFatal, problem } of misreadAmounts(openshift)) if (!isFatal) report(problem)
  },
})
