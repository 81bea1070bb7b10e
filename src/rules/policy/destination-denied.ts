import { quote } from '../../common/text.js'
import type { Destination, Volume } from '../../model/volumes.js'
import { usersVolumes } from '../../policy/defaults.js'
import { deniedAt, deniedBelow, itemFiles } from '../../policy/destinations.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule, type Reporter } from '../rule.js'
import { ASK } from '../wording.js'

function checkItems(volume: Volume, destination: Destination, deniedPaths: string[], report: Reporter): void {
  for (const { path, file } of itemFiles(volume, destination)) {
    const denied = deniedAt(deniedPaths, file)
    if (!denied) continue
    report({
      path,
      key: file,
      dependsOn: [destination.path],
      problem: `This item lands at ${quote(file)}, and the policy allows no volume at or below ${quote(denied)}.`,
      remedy: `Choose another path, ${ASK}`,
    })
  }
}

export default defineRule({
  id: 'destination-denied',
  severity: 'error',
  needs: ['volumes', 'policy'],
  summary: 'The policy allows no volume at a destination',
  reason:
    'The policy lists these paths under volumes.deniedDestinations, and each covers everything below it. An item that lands there from a folder above counts too, and so does a path through a link such as /var/run.',
  example: { ...volumeExample(mountedAt('/etc/ssl/certs')), policy: 'volumes: {deniedDestinations: [/etc/ssl]}' },
  check({ volumes, policy }, report) {
    const { deniedDestinations } = policy
    if (!deniedDestinations) return
    for (const volume of usersVolumes(volumes, policy.defaults)) {
      const parents = new Map<string, Destination>()
      for (const destination of volume.destinations) {
        const { path, clean } = destination
        const denied = deniedAt(deniedDestinations, clean)
        if (denied)
          report({
            path,
            problem: `The policy allows no volume at or below ${quote(denied)}.`,
            remedy: `Choose another folder, ${ASK}`,
          })
        else if (deniedBelow(deniedDestinations, clean).length > 0) parents.set(clean, destination)
      }
      for (const parent of parents.values()) checkItems(volume, parent, deniedDestinations, report)
    }
  },
})
