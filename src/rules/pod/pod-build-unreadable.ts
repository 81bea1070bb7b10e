import { FROM_CONTROLLER, pod, podExample } from '../examples.js'
import { defineRule } from '../rule.js'

const BUILD = `env: [{name: BUILD, value: '{"spec": {"strategy": {"dockerStrategy": {}}}}'}]`

export default defineRule({
  id: 'pod-build-unreadable',
  severity: 'warning',
  needs: ['pod'],
  summary: "A pod has OpenShift's build label, but no readable Build",
  reason:
    "buildgate reads the pod's volumes from its BUILD variable. Without that it leaves the pod alone, unless the pod mounts something where build volumes belong.",
  example: podExample(pod(FROM_CONTROLLER), pod(FROM_CONTROLLER, BUILD)),
  check({ pod: { isFromController, build } }, report) {
    if (!isFromController || build) return
    const problem = 'The pod is labelled as a build pod, but has no readable BUILD variable, so it was left alone.'
    report({ path: ['spec', 'containers', 0, 'env'], problem, remedy: 'Remove the label openshift.io/build.name.' })
  },
})
