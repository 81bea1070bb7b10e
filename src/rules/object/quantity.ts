import { quote } from '../../common/text.js'
import { amountsOf } from '../../platforms/openshift/amounts.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'quantity',
  severity: 'error',
  needs: ['openshift'],
  stage: 'api',
  summary: 'A resource amount is not a Kubernetes quantity',
  reason: 'The suffixes are m, k, M, G, T and Ki, Mi, Gi, Ti, in that case, with no space and no B.',
  example: { of: 'spec', wrong: 'resources:\n  limits: {memory: 2GB}', right: 'resources:\n  limits: {memory: 2Gi}' },
  check({ openshift: { spec } }, report) {
    for (const { path, text, thousandths } of amountsOf(spec.resources)) {
      if (thousandths !== undefined) continue
      const problem = `OpenShift cannot read ${quote(text)} as a quantity, and refuses the object.`
      report({ path, problem, remedy: 'Write a number with a suffix such as 500m, 512Mi or 2Gi.', covers: [path] })
    }
  },
})
