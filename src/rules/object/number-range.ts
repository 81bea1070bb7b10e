import { hasPod } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'number-range',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The deadline or a history limit is out of range',
  reason: 'The API takes any positive deadline, but a pod takes at most 2,147,483,647 seconds.',
  example: { of: 'spec', wrong: 'completionDeadlineSeconds: 0', right: 'completionDeadlineSeconds: 1800' },
  check({ openshift }, report) {
    const deadline = openshift.spec.completionDeadlineSeconds ?? 1
    if (deadline <= 0 || (deadline >= 2 ** 31 && hasPod(openshift))) {
      const problem = `No build can run with a deadline of ${deadline} seconds.`
      report({ path: ['spec', 'completionDeadlineSeconds'], problem, remedy: 'Write 1 to 2147483647, or remove it.' })
    }
    for (const key of ['successfulBuildsHistoryLimit', 'failedBuildsHistoryLimit'] as const) {
      if ((openshift.spec[key] ?? 0) >= 0) continue
      report({
        path: ['spec', key],
        problem: 'OpenShift refuses a negative history limit.',
        remedy: 'Write 0 or more.',
      })
    }
  },
})
