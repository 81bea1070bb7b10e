import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-mounts',
  severity: 'error',
  needs: ['volumes'],
  summary: 'A volume has no mount',
  reason: 'The API refuses a volume that the build could not see.',
  example: volumeExample(mountedAt()),
  check({ volumes }, report) {
    for (const { path, destinations } of volumes) {
      if (destinations.length > 0) continue
      report({
        path: [...path, 'mounts'],
        problem: 'OpenShift refuses a volume with no mount.',
        remedy: 'Add "mounts: [{destinationPath: PATH}]".',
      })
    }
  },
})
