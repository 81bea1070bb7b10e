import { misreadAmounts } from '../../platforms/openshift/units.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'resource-unit',
  severity: 'error',
  needs: ['openshift'],
  stage: 'controller',
  summary: 'A wrong unit leaves the build almost no memory, or asks for more cores than any node has',
  reason:
    'A number with no unit means bytes or cores, "m" means thousandths, and "M" means millions. This rule refuses a memory limit below 4Mi, and a request for 10,000 or more cores.',
  example: {
    of: 'spec',
    wrong: 'resources:\n  limits: {memory: 512m}',
    right: 'resources:\n  limits: {memory: 512Mi}',
  },
  check({ openshift }, report) {
    for (const { isFatal, problem } of misreadAmounts(openshift))
      if (isFatal) report({ ...problem, covers: [problem.path] })
  },
})
