import type { Path } from '../../common/path.js'
import { either, quote } from '../../common/text.js'
import type { BuildVolumeSource } from '../../generated/api.js'
import { isSingleSource } from '../../generated/validators.js'
import type { Problem } from '../../model/problem.js'
import { SOURCE_KEYS, typesIn, VOLUME_TYPES } from '../../model/volumes.js'
import { volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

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
      variant: 'several',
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
  needs: ['mountPlan'],
  summary: 'A volume does not have exactly one source, named by its type',
  reason:
    'A volume takes its files from one Secret, ConfigMap or CSI driver. "type" must say which, in exactly that letter case.',
  fixes: true,
  example: volumeExample({ source: '{secret: {secretName: npm-token}}' }),
  check({ mountPlan }, report) {
    for (const { path, declared } of mountPlan) {
      if (!isSingleSource(declared.source)) report(sourceFault(declared.source ?? {}, [...path, 'source']))
    }
  },
})
