import { quote } from '../../common/text.js'
import { isSubdomain } from '../../model/names.js'
import { defineRule } from '../rule.js'
import { SHARED_DRIVER, SOUND_CSI, shared, volumeExample } from '../support/volume-examples.js'

export default defineRule({
  id: 'volume-csi',
  severity: 'error',
  needs: ['volumes'],
  summary: "A CSI volume's driver or publish secret has no valid name",
  reason: 'The API checks the driver. It does not check nodePublishSecretRef, and the pod is then invalid.',
  example: volumeExample(shared('readOnly: true'), SOUND_CSI),
  check({ volumes }, report) {
    for (const { path, declared } of volumes) {
      if (!declared.source?.csi) continue
      const { driver = '', nodePublishSecretRef: secret } = declared.source.csi
      if (driver.length > 63 || !isSubdomain(driver.toLowerCase())) {
        const problem = driver
          ? `OpenShift refuses the driver name ${quote(driver)}.`
          : 'OpenShift refuses a CSI volume with no driver.'
        report({
          path: [...path, 'source', 'csi', 'driver'],
          problem,
          remedy: `Name a driver in at most 63 characters, such as ${SHARED_DRIVER}.`,
        })
      }
      if (secret && !isSubdomain(secret.name ?? '')) {
        const problem = `No Secret can be named ${quote(secret.name ?? '')}, so the build would never start.`
        report({
          path: [...path, 'source', 'csi', 'nodePublishSecretRef', 'name'],
          problem,
          remedy: 'Name a Secret, or remove nodePublishSecretRef.',
        })
      }
    }
  },
})
