import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-mounts',
  severity: 'error',
  needs: ['mountPlan'],
  summary: 'A volume has no mount',
  reason: 'The API refuses a volume that the build could not see.',
  example: volumeExample(mountedAt()),
  check({ mountPlan }, report) {
    for (const { path, destinations } of mountPlan) {
      if (destinations.length > 0) continue
      report({
        path: [...path, 'mounts'],
        problem: 'OpenShift refuses a volume with no mount.',
        remedy: 'Add "mounts: [{destinationPath: PATH}]".',
      })
    }
  },
})
