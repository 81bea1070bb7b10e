import { SHARED_DRIVER } from '../../platforms/openshift/mount-plan.js'
import { SOUND_CSI, volumeExample, withCsi } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'shared-resource',
  severity: 'warning',
  needs: ['volumes'],
  summary: 'The shared resource driver will not mount this volume',
  reason: 'It wants "readOnly: true" and exactly one of the attributes sharedSecret and sharedConfigMap.',
  example: volumeExample(withCsi(`driver: ${SHARED_DRIVER}, volumeAttributes: {sharedSecret: rhel}`), SOUND_CSI),
  check({ volumes }, report) {
    for (const {
      source: { csi },
      sourcePath,
    } of volumes) {
      if (csi?.driver !== SHARED_DRIVER) continue
      if (!csi.readOnly) {
        const problem = 'This driver mounts only read-only volumes, so the build pod would wait forever.'
        report({ path: [...sourcePath, 'csi', 'readOnly'], problem, remedy: 'Write "readOnly: true".' })
      }
      const { sharedSecret, sharedConfigMap } = csi.volumeAttributes ?? {}
      if (!sharedSecret === !sharedConfigMap) {
        const at = [...sourcePath, 'csi', 'volumeAttributes']
        const problem = 'This driver mounts exactly one share, so the build pod would wait forever.'
        report({
          path: at,
          dependsOn: [
            [...at, 'sharedSecret'],
            [...at, 'sharedConfigMap'],
          ],
          problem,
          remedy: 'Set sharedSecret or sharedConfigMap.',
        })
      }
    }
  },
})
