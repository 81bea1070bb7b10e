import { quote } from '../../common/text.js'
import { fixedMountPaths } from '../../platforms/openshift/controller-mounts.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'custom-secret-path',
  severity: 'error',
  needs: ['openshift'],
  summary: "A Custom build's secret has no mountPath, or one that is taken",
  reason: 'The API server does not check the mountPath, but the build pod that is made from it is invalid.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  customStrategy:\n    from: {name: "builder:1"}\n    secrets: [{secretSource: {name: key}}]',
    right:
      'strategy:\n  customStrategy:\n    from: {name: "builder:1"}\n    secrets: [{secretSource: {name: key}, mountPath: /opt/key}]',
  },
  check({ openshift, objects }, report) {
    if (openshift.strategy?.type !== 'Custom') return
    const taken = new Set(fixedMountPaths(openshift))
    for (const { role, mountPath, namePath, container } of objects) {
      if (role === 'custom' && (!mountPath || taken.has(mountPath))) {
        const cause = mountPath
          ? `The build pod already has a mount at ${quote(mountPath)}`
          : 'The secret has no mountPath'
        const path = [...namePath.slice(0, -2), 'mountPath']
        report({ path, problem: `${cause}, so the build would never start.`, remedy: 'Give it a path of its own.' })
      }
      if (container) taken.add(mountPath)
    }
  },
})
