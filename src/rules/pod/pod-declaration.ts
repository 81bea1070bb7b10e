import { LABELLED, pod, podExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'pod-declaration',
  severity: 'error',
  needs: ['pod'],
  stopsPatch: true,
  summary: 'What a pod declares cannot be mounted',
  reason:
    'An annotation is malformed or names an unknown container, or a volume in BUILD is one that no valid Build has.',
  example: podExample(
    pod(`${LABELLED}\n  annotations: {buildgate.dev/containers: buildah}`),
    pod(`${LABELLED}\n  annotations: {buildgate.dev/containers: build}`),
  ),
  check({ pod: { faults } }, report) {
    for (const fault of faults) report(fault)
  },
})
