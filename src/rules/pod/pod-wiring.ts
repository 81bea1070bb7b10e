import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import { annotationPath, MOUNTS_CONF_ANNOTATION } from '../../platforms/openshift/pod.js'
import type { Difference } from '../../platforms/openshift/wiring.js'
import { LABELLED, pod, podExample } from '../examples.js'
import { defineRule } from '../rule.js'

const PATCHES = 'The mutating webhook does this: check that it is registered, and that no later one undoes it.'

function miswiring(difference: Difference): Omit<Problem, 'path'> | undefined {
  if ('volume' in difference) {
    const { name } = difference.volume
    const fault =
      difference.kind === 'volume-missing' ? 'is missing from the pod' : 'has another source than the declared one'
    return {
      key: name,
      problem: `The build volume ${quote(name)} ${fault}.`,
      remedy: `Define it as declared. ${PATCHES}`,
    }
  }
  if ('mount' in difference) {
    const { name, mountPath } = difference.mount
    const fault =
      difference.kind === 'mount-missing' ? 'is not mounted' : 'is mounted writable, in part or in the wrong place'
    return {
      key: mountPath,
      problem: `The build volume ${quote(name)} ${fault}.`,
      remedy: `Mount it read-only at ${mountPath}. ${PATCHES}`,
    }
  }
  if (difference.kind === 'mount-foreign') return undefined
  return {
    problem: `The build volume ${quote(difference.name)} may be mounted only in its one place.`,
    remedy: `Remove this mount. ${PATCHES}`,
  }
}

export default defineRule({
  id: 'pod-wiring',
  severity: 'error',
  needs: ['pod'],
  summary: 'A pod does not mount its build volumes as declared',
  reason:
    'Build pods are privileged, so each volume has one read-only place, which users do not choose. /mutate repairs all of this.',
  example: podExample(
    pod(
      `${LABELLED}\n  annotations:\n    buildgate.dev/volumes: |\n      - name: token\n        source: {type: Secret, secret: {secretName: npm-token}}\n        mounts: [{destinationPath: /run/token}]`,
    ),
    pod(LABELLED),
  ),
  check({ pod: { differences, mountsConf, annotations } }, report) {
    for (const difference of differences) {
      const problem = miswiring(difference)
      if (problem) report({ path: difference.path, ...problem })
    }
    if (mountsConf === undefined || annotations[MOUNTS_CONF_ANNOTATION] === mountsConf) return
    const problem = 'This annotation becomes mounts.conf, and does not list exactly the declared volumes.'
    report({ path: annotationPath(MOUNTS_CONF_ANNOTATION), problem, remedy: `Leave it to buildgate. ${PATCHES}` })
  },
})
