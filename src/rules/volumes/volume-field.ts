import { sibling, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import type { UnknownField } from '../../platforms/decoder.js'
import {
  changeOfMeaning,
  emptiedSource,
  intendedSibling,
  letterCaseFix,
  NO_EQUIVALENT,
  unknownFieldsOf,
} from '../../platforms/openshift/unknown-fields.js'
import { volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

function adviceOn(dropped: UnknownField, raw: unknown): Pick<Problem, 'remedy' | 'covers' | 'dependsOn' | 'fix'> {
  const { key, owner, path } = dropped
  const declined = changeOfMeaning(key)
  if (declined) return { remedy: NO_EQUIVALENT.get(key) ?? '', dependsOn: [path], fix: { declined } }
  const intended = intendedSibling(dropped)
  if (intended && valueAt(raw, intended) === undefined) {
    const field = String(intended.at(-1))
    const covers = owner === 'BuildVolumeSource' ? emptiedSource(dropped, raw) : [intended]
    return {
      remedy: `Write "${field}".`,
      covers,
      fix: key === 'mountPath' ? { edits: [{ op: 'rename', path, key: field }] } : letterCaseFix(dropped, raw),
    }
  }
  if (owner !== 'BuildVolume' && owner !== 'BuildVolumeSource') return { remedy: 'Remove it.' }
  if (/^(mount|destination)(Path|Dir)$/.test(key))
    return { remedy: 'Write "mounts: [{destinationPath: PATH}]" in the volume.', covers: [sibling(path, 'mounts')] }
  return {
    remedy: 'A volume has name, mounts and source, and a source is a secret, configMap or csi.',
    covers: emptiedSource(dropped, raw),
  }
}

export default defineRule({
  id: 'volume-field',
  severity: 'error',
  needs: ['unknownFields'],
  stage: 'drop',
  summary: 'A volume has a field that OpenShift drops',
  reason: "Build volumes look like a pod's, but have no mountPath, subPath or writable mounts, and only three sources.",
  fixes: true,
  example: volumeExample({ mounts: '[{mountPath: /run/token}]' }),
  check({ unknownFields, raw }, report) {
    for (const dropped of unknownFieldsOf(unknownFields, 'volume-field')) {
      const problem = `A build volume has no field ${quote(dropped.key)} here, so what it says would be silently lost.`
      report({ path: dropped.path, atKey: true, problem, ...adviceOn(dropped, raw) })
    }
  },
})
