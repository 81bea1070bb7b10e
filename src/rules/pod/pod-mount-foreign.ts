import { quote } from '../../common/text.js'
import { VOLUME_ROOT } from '../../platforms/openshift/mount-plan.js'
import { LABELLED, pod, podExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'pod-mount-foreign',
  severity: 'error',
  needs: ['pod'],
  stopsPatch: true,
  summary: 'A pod mounts something of its own where build volumes belong',
  reason: `The builder hands what lies under ${VOLUME_ROOT} to the build, and buildah trusts mounts.conf.`,
  example: podExample(
    pod(LABELLED, `volumeMounts: [{name: cache, mountPath: ${VOLUME_ROOT}/cache}]`),
    pod(LABELLED, 'volumeMounts: [{name: cache, mountPath: /var/cache/build}]'),
  ),
  check({ pod: { differences } }, report) {
    for (const difference of differences) {
      if (difference.kind !== 'mount-foreign') continue
      const { path, name, landing } = difference
      const problem = `Volume ${quote(name)} is already mounted at ${quote(landing)}, which is kept for the declared build volumes.`
      report({ path: [...path, 'mountPath'], problem, remedy: 'Mount it elsewhere, or declare it as a build volume.' })
    }
  },
})
