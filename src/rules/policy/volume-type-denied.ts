import { VOLUME_TYPES } from '../../model/volumes.js'
import { usersVolumes } from '../../policy/defaults.js'
import { volumeExample, withCsi } from '../examples.js'
import { defineRule } from '../rule.js'
import { useOneOf } from '../wording.js'

export default defineRule({
  id: 'volume-type-denied',
  severity: 'error',
  needs: ['volumes', 'policy'],
  summary: "The policy does not allow a volume's type",
  reason: 'The policy lists the types that builds may use under volumes.allowedTypes.',
  example: {
    ...volumeExample(withCsi('driver: vault.example.com')),
    policy: 'volumes: {allowedTypes: [Secret, ConfigMap]}',
  },
  check({ volumes, policy }, report) {
    const { allowedTypes } = policy
    if (!allowedTypes) return
    for (const { name, sourcePath, content, type: written } of usersVolumes(volumes, policy.defaults)) {
      const type = written ?? (content && { value: content.type, path: [...sourcePath, 'type'] })
      if (!type || allowedTypes.includes(type.value)) continue
      const key = `${type.value} ${content?.objectName ?? name}`
      report({
        path: type.path,
        key,
        problem: `The policy allows no ${type.value} volumes.`,
        remedy: useOneOf(written ? allowedTypes : VOLUME_TYPES.filter((each) => allowedTypes.includes(each))),
      })
    }
  },
})
