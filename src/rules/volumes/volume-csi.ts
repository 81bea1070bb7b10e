import { quote } from '../../common/text.js'
import { isSubdomain } from '../../model/names.js'
import { SHARED_DRIVER } from '../../platforms/openshift/mount-plan.js'
import { SOUND_CSI, volumeExample, withCsi } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-csi',
  severity: 'error',
  needs: ['volumes'],
  summary: "A CSI volume's driver or publish secret has no valid name",
  reason: 'The API checks the driver. It does not check nodePublishSecretRef, and the pod is then invalid.',
  example: volumeExample(withCsi('readOnly: true'), SOUND_CSI),
  check({ volumes }, report) {
    for (const { source, sourcePath } of volumes) {
      if (!source.csi) continue
      const { driver = '', nodePublishSecretRef: secret } = source.csi
      if (driver.length > 63 || !isSubdomain(driver.toLowerCase())) {
        const problem = driver
          ? `Kubernetes refuses the driver name ${quote(driver)}.`
          : 'Kubernetes refuses a CSI volume with no driver.'
        report({
          path: [...sourcePath, 'csi', 'driver'],
          problem,
          remedy: `Name a driver in at most 63 characters, such as ${SHARED_DRIVER}.`,
        })
      }
      if (secret && !isSubdomain(secret.name ?? '')) {
        const problem = `No Secret can be named ${quote(secret.name ?? '')}, so the build would never start.`
        report({
          path: [...sourcePath, 'csi', 'nodePublishSecretRef', 'name'],
          problem,
          remedy: 'Name a Secret, or remove nodePublishSecretRef.',
        })
      }
    }
  },
})
