// A volume's source: its type, the object that it names, and its CSI driver.
import { hasSoundName, SOURCE_KEYS, typesIn, VOLUME_TYPES } from '../../build/mount-plan.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../build/names.js'
import type { Path } from '../../common/path.js'
import { either, quote } from '../../common/text.js'
import type { BuildVolumeSource } from '../../generated/api.js'
import { isSingleSource } from '../../generated/validators.js'
import type { Problem, Rule, VolumeSubject } from '../rule.js'
import { secretSource, volumeExample } from './examples.js'

function sourceFault(source: BuildVolumeSource, path: Path): Problem {
  const [type, ...others] = typesIn(source)
  if (!type) {
    const named = VOLUME_TYPES.find((known) => known === source.type)
    const remedy = named
      ? `Add "${SOURCE_KEYS[named]}".`
      : `Set type to ${either(VOLUME_TYPES)}, with secret, configMap or csi to match.`
    return { path, problem: 'OpenShift refuses a volume with no source.', remedy }
  }
  if (others.length > 0) {
    const members = [type, ...others].map((member) => SOURCE_KEYS[member])
    return {
      path,
      problem: `OpenShift refuses a volume with both ${members.join(' and ')}.`,
      remedy: 'Make a volume of each.',
    }
  }
  const typePath = [...path, 'type']
  return {
    path: typePath,
    problem: `OpenShift refuses a ${SOURCE_KEYS[type]} source with ${source.type ? `the type ${quote(source.type)}` : 'no type'}.`,
    remedy: `Write "type: ${type}".`,
    fix: { edits: [{ op: 'set', path: typePath, value: type }] },
  }
}

export const volumeSource: Rule<VolumeSubject> = {
  id: 'volume-source',
  severity: 'error',
  summary: 'A volume does not have exactly one source, named by its type',
  reason: 'A source is a Secret, a ConfigMap or a CSI volume, and "type" says which, in that case.',
  fixes: true,
  example: volumeExample({ source: '{secret: {secretName: npm-token}}' }),
  check({ volumes }, report) {
    for (const { path, declared } of volumes) {
      if (!isSingleSource(declared.source)) report(sourceFault(declared.source ?? {}, [...path, 'source']))
    }
  },
}

export const volumeObjectName: Rule<VolumeSubject> = {
  id: 'volume-object-name',
  severity: 'error',
  summary: "A volume's Secret or ConfigMap has no valid name",
  reason: 'Their names are DNS subdomains. A Secret is named by secretName, and a ConfigMap by name.',
  example: volumeExample({ source: secretSource('secretName: NpmToken') }),
  check({ volumes }, report) {
    for (const { mount } of volumes) {
      if (!mount || mount.type === 'CSI' || hasSoundName(mount)) continue
      const { type, objectName, namePath } = mount
      const problem = objectName
        ? `OpenShift refuses the ${type} name ${quote(objectName)}.`
        : `OpenShift refuses a volume that names no ${type}.`
      report({ path: namePath, problem, remedy: `Set ${namePath.at(-1)} to ${SUBDOMAIN_FORM}.` })
    }
  },
}

const SHARED_DRIVER = 'csi.sharedresource.openshift.io'
const shared = (fields: string): { source: string } => ({ source: `{type: CSI, csi: {${fields}}}` })
const SOUND_CSI = shared(`driver: ${SHARED_DRIVER}, readOnly: true, volumeAttributes: {sharedSecret: rhel}`)

export const volumeCsi: Rule<VolumeSubject> = {
  id: 'volume-csi',
  severity: 'error',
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
}

export const sharedResource: Rule<VolumeSubject> = {
  id: 'shared-resource',
  severity: 'warning',
  summary: 'The shared resource driver will not mount this volume',
  reason: 'It wants "readOnly: true" and exactly one of the attributes sharedSecret and sharedConfigMap.',
  example: volumeExample(shared(`driver: ${SHARED_DRIVER}, volumeAttributes: {sharedSecret: rhel}`), SOUND_CSI),
  check({ volumes }, report) {
    for (const { path, declared } of volumes) {
      const csi = declared.source?.csi
      if (csi?.driver !== SHARED_DRIVER) continue
      if (!csi.readOnly) {
        const problem = 'This driver mounts only read-only volumes, so the build pod would wait for ever.'
        report({ path: [...path, 'source', 'csi', 'readOnly'], problem, remedy: 'Write "readOnly: true".' })
      }
      const { sharedSecret, sharedConfigMap } = csi.volumeAttributes ?? {}
      if (!sharedSecret === !sharedConfigMap) {
        const at = [...path, 'source', 'csi', 'volumeAttributes']
        const problem = 'This driver mounts exactly one share, so the build pod would wait for ever.'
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
}
