import { quote } from '../../common/text.js'
import type { Destination, PlannedVolume } from '../../model/mount-plan.js'
import { deniedAt, deniedBelow, itemFiles } from '../../policy/destinations.js'
import { defineRule, type Report } from '../rule.js'
import { mountedAt, volumeExample } from '../support/volume-examples.js'
import { ASK, usersVolumes } from '../support/volume-policy.js'

function checkItems(volume: PlannedVolume, destination: Destination, deniedPaths: string[], report: Report): void {
  for (const { path, file } of itemFiles(volume, destination)) {
    const denied = deniedAt(deniedPaths, file)
    if (!denied) continue
    report({
      path,
      identity: file,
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
    'Set by volumes.deniedDestinations, for each path and all below it. An item that lands there from a folder above counts, and so does a link such as /var/run.',
  example: { ...volumeExample(mountedAt('/etc/ssl/certs')), policy: 'volumes: {deniedDestinations: [/etc/ssl]}' },
  check(subject, report) {
    const { deniedDestinations } = subject.policy
    if (!deniedDestinations) return
    for (const volume of usersVolumes(subject)) {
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
