import { quote } from '../../common/text.js'
import { usersVolumes } from '../../policy/defaults.js'
import { volumeExample, withCsi } from '../examples.js'
import { defineRule } from '../rule.js'
import { useOneOf } from '../wording.js'

export default defineRule({
  id: 'csi-driver-denied',
  severity: 'error',
  needs: ['volumes', 'policy'],
  summary: 'The policy does not allow a CSI driver',
  reason: 'The policy lists the drivers that builds may use under volumes.allowedCSIDrivers.',
  example: {
    ...volumeExample(withCsi('driver: nfs.example.com'), withCsi('driver: vault.example.com')),
    policy: 'volumes: {allowedCSIDrivers: [vault.example.com]}',
  },
  check({ volumes, policy }, report) {
    const { allowedCSIDrivers } = policy
    if (!allowedCSIDrivers) return
    for (const { source, sourcePath } of usersVolumes(volumes, policy.defaults)) {
      const driver = source.csi?.driver
      if (!driver || allowedCSIDrivers.includes(driver.toLowerCase())) continue
      const problem = `The policy does not allow the CSI driver ${quote(driver)}.`
      report({ path: [...sourcePath, 'csi', 'driver'], problem, remedy: useOneOf(allowedCSIDrivers) })
    }
  },
})
