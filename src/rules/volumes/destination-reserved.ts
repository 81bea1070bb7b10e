import { quote } from '../../common/text.js'
import { reservedBy } from '../../platforms/openshift/controller-mounts.js'
import { TRUSTED_CA_PATH } from '../../platforms/openshift/mount-plan.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'destination-reserved',
  severity: 'error',
  needs: ['openshift', 'volumes'],
  stage: 'controller',
  summary: 'A destination is a path that OpenShift mounts itself',
  reason: `The controller refuses any mount path of the build container. With mountTrustedCA, the builder refuses ${TRUSTED_CA_PATH}.`,
  example: volumeExample(mountedAt('/tmp/build')),
  check({ volumes, openshift, objects }, report) {
    if (volumes.length === 0) return
    const isReserved = reservedBy(openshift, objects)
    for (const { destinations } of volumes) {
      for (const { path, text, clean } of destinations) {
        if (isReserved(text)) {
          const problem = `The build controller uses ${quote(text)} itself, so the build would never start.`
          report({ path, problem, remedy: 'Choose another folder.', covers: [path] })
        } else if (clean === TRUSTED_CA_PATH && openshift.spec.mountTrustedCA) {
          const problem = `mountTrustedCA mounts the cluster's certificates at ${quote(clean)} too, so the build would fail or lose one of them.`
          report({ path, key: clean, problem, remedy: 'Choose another folder, or remove mountTrustedCA.' })
        }
      }
    }
  },
})
