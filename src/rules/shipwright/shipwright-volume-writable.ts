import { quote } from '../../common/text.js'
import { volumesInForce } from '../../platforms/shipwright/volumes.js'
import { defineRule } from '../rule.js'
import { buildExample, STRATEGY_WITH_VOLUME } from '../shipwright-examples.js'

const READ_ONLY_SOURCES = ['secret', 'configMap', 'downwardAPI', 'projected'] as const

const SHARED =
  'csi: {driver: csi.sharedresource.openshift.io, readOnly: true, volumeAttributes: {sharedSecret: entitlement}}'

export default defineRule({
  id: 'shipwright-volume-writable',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'A Secret or ConfigMap is put on a volume that the strategy mounts writable',
  reason:
    "Shipwright insists on readOnly: true for such a mount. The Build looks healthy, and every run fails with TaskRunGenerationFailed. Red Hat's strategies mount etc-pki-entitlement this way.",
  example: {
    ...buildExample(
      'volumes: [{name: certs, secret: {secretName: entitlement}}]',
      `volumes:\n  - name: certs\n    ${SHARED}`,
    ),
    beside: STRATEGY_WITH_VOLUME,
  },
  check({ shipwright }, report) {
    const { strategy } = shipwright
    // Where several steps mount a volume, Shipwright looks at the last mount alone.
    const mounts = new Map(strategy?.steps.flatMap((step) => step.mounts.map((mount) => [mount.name, mount])))
    for (const volume of volumesInForce(shipwright)) {
      const { name = '', path } = volume
      const source = READ_ONLY_SOURCES.find((key) => volume[key])
      if (!source || mounts.get(name)?.isReadOnly !== false) continue
      report({
        path: [...path, source],
        atKey: true,
        dependsOn: [[...path, 'name']],
        problem: `${strategy?.title} mounts ${quote(name)} writable, which Shipwright does not allow for a ${source} volume, so every run would fail.`,
        remedy:
          'Use a copy of the strategy whose mount has "readOnly: true", or supply the files through a csi volume.',
      })
    }
  },
})
