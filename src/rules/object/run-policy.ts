import { either, quote } from '../../common/text.js'
import { defineRule } from '../rule.js'

const RUN_POLICIES = ['Serial', 'SerialLatestOnly', 'Parallel']

export default defineRule({
  id: 'run-policy',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The run policy is unknown',
  reason: 'OpenShift has three, and their case matters.',
  example: { of: 'spec', wrong: 'runPolicy: serial', right: 'runPolicy: Serial' },
  check({ openshift: { spec } }, report) {
    if (!spec.runPolicy || RUN_POLICIES.includes(spec.runPolicy)) return
    const problem = `OpenShift refuses the run policy ${quote(spec.runPolicy)}.`
    report({ path: ['spec', 'runPolicy'], problem, remedy: `Write ${either(RUN_POLICIES)}.` })
  },
})
