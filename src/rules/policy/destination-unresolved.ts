import { quote } from '../../common/text.js'
import { usersVolumes } from '../../policy/defaults.js'
import { deniedAt, deniedBelow } from '../../policy/destinations.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'destination-unresolved',
  severity: 'warning',
  needs: ['volumes', 'policy'],
  summary: 'A volume may put a file at a denied destination',
  reason:
    'With no items, each key of a Secret or ConfigMap becomes a file, and a CSI driver writes what it likes. The manifest names none of them. Make this an error to close the gap.',
  example: { ...volumeExample(mountedAt('/opt/app')), policy: 'volumes: {deniedDestinations: [/opt/app/.npmrc]}' },
  check({ volumes, policy }, report) {
    const { deniedDestinations } = policy
    if (!deniedDestinations) return
    for (const { source, sourcePath, destinations } of usersVolumes(volumes, policy.defaults)) {
      const { secret, configMap, csi } = source
      if ((secret ?? configMap)?.items?.length) continue
      for (const { path, clean } of destinations) {
        // A key holds no "/".
        const reached = deniedBelow(deniedDestinations, clean).find(({ way }) => csi || !way.includes('/'))
        if (!reached || deniedAt(deniedDestinations, clean)) continue
        report({
          path,
          dependsOn: [[...sourcePath, secret ? 'secret' : 'configMap', 'items']],
          problem: `A volume at ${quote(clean)} may hold ${quote(reached.way)}, and the policy allows none at ${quote(reached.denied)}.`,
          remedy: csi ? 'Choose another folder.' : 'List its files under items, or choose another folder.',
        })
      }
    }
  },
})
