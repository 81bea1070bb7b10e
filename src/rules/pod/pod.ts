// Build pods: what they declare, and whether they are wired to match.
import { isControllersHostPath } from '../../build/controller-mounts.js'
import { VOLUME_ROOT } from '../../build/mount-plan.js'
import { annotationPath, MOUNTS_CONF_ANNOTATION } from '../../build/pod.js'
import type { Difference } from '../../build/wiring.js'
import { recordOf, textOf } from '../../common/json.js'
import { quote } from '../../common/text.js'
import type { Example, PodSubject, Problem, Rule } from '../rule.js'

const LABELLED = 'metadata:\n  labels: {buildgate.dev/build: "true"}'
const OPENSHIFTS = 'metadata:\n  labels: {openshift.io/build.name: shop-1}'
const BUILD = `env: [{name: BUILD, value: '{"spec": {"strategy": {"dockerStrategy": {}}}}'}]`
const pod = (metadata: string, container = '', spec = ''): string =>
  `${metadata}\nspec:\n  containers:\n    - name: build${container && `\n      ${container}`}${spec && `\n  ${spec}`}`
const example = (wrong: string, right: string): Example => ({ of: 'pod', wrong, right })

export const podDeclaration: Rule<PodSubject> = {
  id: 'pod-declaration',
  severity: 'error',
  summary: 'What a pod declares cannot be mounted',
  reason:
    'An annotation is malformed or names an unknown container, or a volume in BUILD is one that no valid Build has.',
  example: example(
    pod(`${LABELLED}\n  annotations: {buildgate.dev/containers: buildah}`),
    pod(`${LABELLED}\n  annotations: {buildgate.dev/containers: build}`),
  ),
  check({ faults }, report) {
    for (const fault of faults) report(fault)
  },
}

export const podBuildUnreadable: Rule<PodSubject> = {
  id: 'pod-build-unreadable',
  severity: 'warning',
  summary: "A pod has OpenShift's build label, but no readable Build",
  reason: 'Its volumes cannot be known, so the pod is left alone, unless it mounts under the volume root.',
  example: example(pod(OPENSHIFTS), pod(OPENSHIFTS, BUILD)),
  check({ isOpenShifts, build }, report) {
    if (!isOpenShifts || build) return
    const problem = 'The pod is labelled as a build pod, but has no readable BUILD variable, so it was left alone.'
    report({ path: ['spec', 'containers', 0, 'env'], problem, remedy: 'Remove the label openshift.io/build.name.' })
  },
}

export const podMountForeign: Rule<PodSubject> = {
  id: 'pod-mount-foreign',
  severity: 'error',
  summary: 'A pod mounts something of its own where build volumes belong',
  reason: `The builder hands what lies under ${VOLUME_ROOT} to the build, and buildah trusts mounts.conf.`,
  example: example(
    pod(LABELLED, `volumeMounts: [{name: cache, mountPath: ${VOLUME_ROOT}/cache}]`),
    pod(LABELLED, 'volumeMounts: [{name: cache, mountPath: /var/cache/build}]'),
  ),
  check({ differences }, report) {
    for (const difference of differences) {
      if (difference.kind !== 'mount-foreign') continue
      const { path, name, landing } = difference
      const problem = `Volume ${quote(name)} is already mounted at ${quote(landing)}, which is kept for the declared build volumes.`
      report({ path: [...path, 'mountPath'], problem, remedy: 'Mount it elsewhere, or declare it as a build volume.' })
    }
  },
}

const PATCHES = 'The mutating webhook does this: check that it is registered, and that no later one undoes it.'

function miswiring(difference: Difference): Omit<Problem, 'path'> | undefined {
  if ('volume' in difference) {
    const { name } = difference.volume
    const fault =
      difference.kind === 'volume-missing' ? 'is missing from the pod' : 'has another source than the declared one'
    return {
      identity: name,
      problem: `The build volume ${quote(name)} ${fault}.`,
      remedy: `Define it as declared. ${PATCHES}`,
    }
  }
  if ('mount' in difference) {
    const { name, mountPath } = difference.mount
    const fault =
      difference.kind === 'mount-missing' ? 'is not mounted' : 'is mounted writable, in part or in the wrong place'
    return {
      identity: mountPath,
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

export const podWiring: Rule<PodSubject> = {
  id: 'pod-wiring',
  severity: 'error',
  summary: 'A pod does not mount its build volumes as declared',
  reason:
    'Build pods are privileged, so each volume has one read-only place, which users do not choose. /mutate repairs all of this.',
  example: example(
    pod(
      `${LABELLED}\n  annotations:\n    buildgate.dev/volumes: |\n      - name: token\n        source: {type: Secret, secret: {secretName: npm-token}}\n        mounts: [{destinationPath: /run/token}]`,
    ),
    pod(LABELLED),
  ),
  check({ differences, mountsConf, pod: { annotations } }, report) {
    for (const difference of differences) {
      const problem = miswiring(difference)
      if (problem) report({ path: difference.path, ...problem })
    }
    if (mountsConf === undefined || annotations[MOUNTS_CONF_ANNOTATION] === mountsConf) return
    const problem = 'This annotation becomes mounts.conf, and does not list exactly the declared volumes.'
    report({ path: annotationPath(MOUNTS_CONF_ANNOTATION), problem, remedy: `Leave it to buildgate. ${PATCHES}` })
  },
}

export const podHostPath: Rule<PodSubject> = {
  id: 'pod-host-path',
  severity: 'warning',
  summary: "A build pod has a hostPath volume that is not the controller's",
  reason: "Build steps run other people's code, and the pod is often privileged.",
  example: example(
    pod(LABELLED, '', 'volumes: [{name: cache, hostPath: {path: /var/cache}}]'),
    pod(LABELLED, '', 'volumes: [{name: cache, emptyDir: {}}]'),
  ),
  check({ pod: { volumes }, build, isOpenShifts, differences }, report) {
    if (isOpenShifts && !build) return
    const replaced = new Set(differences.filter(({ kind }) => kind === 'volume-differs').map(({ path }) => path.at(-1)))
    volumes.forEach(({ name, hostPath }, index) => {
      if (!hostPath || replaced.has(index)) return
      const path = textOf(recordOf(hostPath).path)
      if (build && isControllersHostPath(build, textOf(name), path)) return
      const problem = `Volume ${quote(textOf(name))} opens ${quote(path)} on the node to a build pod.`
      report({
        path: ['spec', 'volumes', index, 'hostPath', 'path'],
        problem,
        remedy: 'Use an emptyDir or a CSI volume.',
      })
    })
  },
}
