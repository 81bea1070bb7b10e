import { sibling, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { Stray } from '../../model/decode.js'
import { defineRule, type Problem } from '../rule.js'
import { changeOfMeaning, emptiedSource, intendedSibling, NO_EQUIVALENT, straysOf } from '../support/strays.js'
import { volumeExample } from '../support/volume-examples.js'

function adviceOn(stray: Stray, raw: unknown): Pick<Problem, 'remedy' | 'covers' | 'dependsOn' | 'fix'> {
  const { key, owner, path } = stray
  const declined = changeOfMeaning(key)
  if (declined) return { remedy: NO_EQUIVALENT.get(key) ?? '', dependsOn: [path], fix: { declined } }
  const intended = intendedSibling(stray)
  if (intended && valueAt(raw, intended) === undefined) {
    const field = String(intended.at(-1))
    const covers = owner === 'BuildVolumeSource' ? emptiedSource(stray, raw) : [intended]
    return {
      remedy: `Write "${field}".`,
      covers,
      ...(key === 'mountPath' && { fix: { edits: [{ op: 'rename', path, key: field }] } }),
    }
  }
  if (owner !== 'BuildVolume' && owner !== 'BuildVolumeSource') return { remedy: 'Remove it.' }
  if (/^(mount|destination)(Path|Dir)$/.test(key))
    return { remedy: 'Write "mounts: [{destinationPath: PATH}]" in the volume.', covers: [sibling(path, 'mounts')] }
  return {
    remedy: 'A volume has name, mounts and source, and a source is a secret, configMap or csi.',
    covers: emptiedSource(stray, raw),
  }
}

export default defineRule({
  id: 'volume-field',
  severity: 'error',
  needs: ['volumes', 'strays'],
  stage: 'drop',
  summary: 'A volume has a field that OpenShift drops',
  reason: "Build volumes look like a pod's, but have no mountPath, subPath or writable mounts, and only three sources.",
  fixes: true,
  example: volumeExample({ mounts: '[{mountPath: /run/token}]' }),
  check({ strays, raw }, report) {
    for (const stray of straysOf(strays, 'volume-field')) {
      const problem = `A build volume has no field ${quote(stray.key)} here, so what it says would be silently lost.`
      report({ path: stray.path, atKey: true, problem, ...adviceOn(stray, raw) })
    }
  },
})
