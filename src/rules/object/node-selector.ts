import { hasPod } from '../../model/build.js'
import { defineRule } from '../rule.js'
import { checkLabels } from '../support/labels.js'

export default defineRule({
  id: 'node-selector',
  severity: 'error',
  needs: ['build'],
  summary: 'The node selector is not made of labels',
  reason: 'Each key and value must be one that a node can have.',
  example: {
    of: 'spec',
    wrong: 'nodeSelector: {kubernetes.io/arch: linux/amd64}',
    right: 'nodeSelector: {kubernetes.io/arch: amd64}',
  },
  check({ build }, report) {
    let pairs = build.spec.nodeSelector
    // The API alone skips spaces around a key or value; a pod does not.
    if (pairs && !hasPod(build))
      pairs = Object.fromEntries(Object.entries(pairs).map(([key, value]) => [key.trim(), value.trim()]))
    checkLabels(pairs, ['spec', 'nodeSelector'], 'no build can run', report)
  },
})
