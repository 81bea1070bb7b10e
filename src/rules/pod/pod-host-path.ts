import { recordOf, textOf } from '../../common/json.js'
import { quote } from '../../common/text.js'
import { isControllersHostPath } from '../../platforms/openshift/controller-mounts.js'
import { LABELLED, pod, podExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'pod-host-path',
  severity: 'warning',
  needs: ['pod'],
  summary: "A build pod has a hostPath volume that is not the controller's",
  reason: "Build steps run other people's code, and the pod is often privileged.",
  example: podExample(
    pod(LABELLED, '', 'volumes: [{name: cache, hostPath: {path: /var/cache}}]'),
    pod(LABELLED, '', 'volumes: [{name: cache, emptyDir: {}}]'),
  ),
  check({ pod: { volumes, build, isFromController, differences } }, report) {
    if (isFromController && !build) return
    const replaced = new Set(differences.filter(({ kind }) => kind === 'volume-differs').map(({ path }) => path.at(-1)))
    volumes.forEach(({ name, hostPath }, index) => {
      if (!hostPath || replaced.has(index)) return
      const path = textOf(recordOf(hostPath).path)
      if (build && isControllersHostPath(build, textOf(name), path)) return
      const problem = `Volume ${quote(textOf(name))} opens ${quote(path)} on the node to a build pod.`
      report({
        path: ['spec', 'volumes', index, 'hostPath', 'path'],
        problem,
        remedy: 'Use an emptyDir or a CSI volume.',
      })
    })
  },
})
