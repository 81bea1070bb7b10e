import { sibling, valueAt } from '../../common/path.js'
import { emptiedSource, unknownFieldsOf } from '../../platforms/openshift/unknown-fields.js'
import { volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-host-path',
  severity: 'error',
  needs: [],
  stage: 'drop',
  summary: 'A volume asks for a path on the node',
  reason: 'Build pods are privileged. A hostPath would let anyone who can start a build read or take over the node.',
  example: volumeExample({ source: '{type: HostPath, hostPath: {path: /var/run/docker.sock}}' }),
  check({ unknownFields, mountPlan, raw }, report) {
    const problem =
      "HostPath is never allowed: build pods are privileged, so it would hand the node's files to anyone who can start a build."
    const remedy = 'Use a Secret, a ConfigMap or a CSI volume.'
    for (const dropped of unknownFieldsOf(unknownFields, 'host-path')) {
      report({
        path: dropped.path,
        atKey: true,
        problem,
        remedy,
        covers: [...emptiedSource(dropped, raw), sibling(dropped.path, 'type')],
      })
    }
    for (const { path, declared } of mountPlan) {
      const { type } = declared.source ?? {}
      if (!type || !/^hostpath$/i.test(type) || valueAt(raw, [...path, 'source', 'hostPath'])) continue
      report({ path: [...path, 'source', 'type'], problem, remedy, covers: [[...path, 'source']] })
    }
  },
})
