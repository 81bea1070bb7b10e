import { labelProblems } from '../../platforms/openshift/field-checks.js'
import { hasPod } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'node-selector',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The node selector is not made of labels',
  reason: 'Each key and value must be one that a node can have.',
  example: {
    of: 'spec',
    wrong: 'nodeSelector: {kubernetes.io/arch: linux/amd64}',
    right: 'nodeSelector: {kubernetes.io/arch: amd64}',
  },
  check({ openshift }, report) {
    let pairs = openshift.spec.nodeSelector
    // The API alone skips spaces around a key or value; a pod does not.
    if (pairs && !hasPod(openshift))
      pairs = Object.fromEntries(Object.entries(pairs).map(([key, value]) => [key.trim(), value.trim()]))
    labelProblems(pairs, ['spec', 'nodeSelector'], 'no build can run').forEach(report)
  },
})
