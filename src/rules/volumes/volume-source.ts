import type { Path } from '../../common/path.js'
import { either, quote } from '../../common/text.js'
import type { BuildVolumeSource } from '../../generated/api.js'
import { isSingleSource } from '../../generated/validators.js'
import { SOURCE_KEYS, typesIn, VOLUME_TYPES } from '../../model/mount-plan.js'
import { defineRule, type Problem } from '../rule.js'
import { volumeExample } from '../support/volume-examples.js'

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

export default defineRule({
  id: 'volume-source',
  severity: 'error',
  needs: ['volumes'],
  summary: 'A volume does not have exactly one source, named by its type',
  reason: 'A source is a Secret, a ConfigMap or a CSI volume, and "type" says which, in that case.',
  fixes: true,
  example: volumeExample({ source: '{secret: {secretName: npm-token}}' }),
  check({ volumes }, report) {
    for (const { path, declared } of volumes) {
      if (!isSingleSource(declared.source)) report(sourceFault(declared.source ?? {}, [...path, 'source']))
    }
  },
})
