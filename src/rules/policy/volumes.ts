// The limits that a policy's `volumes` key sets.
import type { PlannedVolume } from '../../build/mount-plan.js'
import { isAtOrBelow } from '../../build/unix-path.js'
import type { Path } from '../../common/path.js'
import { either, quote, shortened } from '../../common/text.js'
import { isDefaultVolume } from '../../policy/defaults.js'
import type { Rule, VolumeSubject } from '../rule.js'
import { mountedAt } from '../volumes/destinations.js'
import { secretSource, volumeExample } from '../volumes/examples.js'

export const ASK = 'or ask the platform team for an exemption.'

const usersVolumes = ({ volumes, settings }: VolumeSubject): PlannedVolume[] =>
  volumes.filter((volume) => !isDefaultVolume(settings.defaults, volume))

const useOneOf = (allowed: string[]): string =>
  `${allowed.length > 0 ? `Use ${shortened(either(allowed), 200)}` : 'Remove the volume'}, ${ASK}`
const CSI = (driver: string): { source: string } => ({ source: `{type: CSI, csi: {driver: ${driver}}}` })

export const volumeTypeDenied: Rule<VolumeSubject> = {
  id: 'volume-type-denied',
  severity: 'error',
  summary: "The policy does not allow a volume's type",
  reason: 'Set by volumes.allowedTypes.',
  example: { ...volumeExample(CSI('vault.example.com')), policy: 'volumes: {allowedTypes: [Secret, ConfigMap]}' },
  check(subject, report) {
    const { allowedTypes } = subject.settings
    if (!allowedTypes) return
    for (const { path, mount } of usersVolumes(subject)) {
      if (!mount || allowedTypes.includes(mount.type)) continue
      const identity = `${mount.type} ${mount.objectName}`
      report({
        path: [...path, 'source', 'type'],
        identity,
        problem: `The policy allows no ${mount.type} volumes.`,
        remedy: useOneOf(allowedTypes),
      })
    }
  },
}

export const csiDriverDenied: Rule<VolumeSubject> = {
  id: 'csi-driver-denied',
  severity: 'error',
  summary: 'The policy does not allow a CSI driver',
  reason: 'Set by volumes.allowedCSIDrivers.',
  example: {
    ...volumeExample(CSI('nfs.example.com'), CSI('vault.example.com')),
    policy: 'volumes: {allowedCSIDrivers: [vault.example.com]}',
  },
  check(subject, report) {
    const { allowedCSIDrivers } = subject.settings
    if (!allowedCSIDrivers) return
    for (const { path, declared } of usersVolumes(subject)) {
      const driver = declared.source?.csi?.driver
      if (!driver || allowedCSIDrivers.includes(driver.toLowerCase())) continue
      const problem = `The policy does not allow the CSI driver ${quote(driver)}.`
      report({ path: [...path, 'source', 'csi', 'driver'], problem, remedy: useOneOf(allowedCSIDrivers) })
    }
  },
}

/** Every Secret whose content a build's steps or its driver get to read. */
function* secretsOf(subject: VolumeSubject): Iterable<[name: string | undefined, path: Path]> {
  for (const { path, declared } of usersVolumes(subject)) {
    yield [declared.source?.secret?.secretName, [...path, 'source', 'secret', 'secretName']]
    yield [declared.source?.csi?.nodePublishSecretRef?.name, [...path, 'source', 'csi', 'nodePublishSecretRef', 'name']]
  }
  // A Custom build's own image sees even its credentials.
  const isCustom = subject.build?.strategy?.type === 'Custom'
  for (const { type, role, objectName, namePath } of subject.objects ?? []) {
    if (type === 'Secret' && (role !== 'credential' || isCustom)) yield [objectName, namePath]
  }
  const strategy = subject.build?.strategy
  for (const list of ['env', 'buildArgs'] as const) {
    for (const [index, { valueFrom }] of strategy?.options[list]?.entries() ?? []) {
      yield [
        valueFrom?.secretKeyRef?.name,
        [...(strategy?.path ?? []), list, index, 'valueFrom', 'secretKeyRef', 'name'],
      ]
    }
  }
}

export const secretDenied: Rule<VolumeSubject> = {
  id: 'secret-denied',
  severity: 'error',
  summary: 'The policy keeps a Secret out of builds',
  reason:
    'Set by volumes.deniedSecrets. It covers volumes, inputs, env and build arguments, and all that a Custom build mounts.',
  example: {
    ...volumeExample({ source: secretSource('secretName: prod-db') }),
    policy: 'volumes: {deniedSecrets: ["prod-*"]}',
  },
  check(subject, report) {
    const { isDeniedSecret } = subject.settings
    if (!isDeniedSecret) return
    for (const [name, path] of secretsOf(subject)) {
      if (!name || !isDeniedSecret(name)) continue
      report({
        path,
        problem: `The policy keeps Secret ${quote(name)} out of builds.`,
        remedy: `Use another Secret, ${ASK}`,
      })
    }
  },
}

export const destinationDenied: Rule<VolumeSubject> = {
  id: 'destination-denied',
  severity: 'error',
  summary: 'The policy allows no volume at a destination',
  reason: 'Set by volumes.deniedDestinations, for each path and all below it.',
  example: { ...volumeExample(mountedAt('/etc/ssl/certs')), policy: 'volumes: {deniedDestinations: [/etc/ssl]}' },
  check(subject, report) {
    const { deniedDestinations } = subject.settings
    if (!deniedDestinations) return
    for (const { path, clean } of usersVolumes(subject).flatMap(({ destinations }) => destinations)) {
      const denied = deniedDestinations.find((folder) => isAtOrBelow(clean, folder))
      if (denied)
        report({
          path,
          problem: `The policy allows no volume at or below ${quote(denied)}.`,
          remedy: `Choose another folder, ${ASK}`,
        })
    }
  },
}
