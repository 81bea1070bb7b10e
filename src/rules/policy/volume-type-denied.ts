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
    for (const { sourcePath, content } of usersVolumes(volumes, policy.defaults)) {
      if (!content || allowedTypes.includes(content.type)) continue
      const key = `${content.type} ${content.objectName}`
      report({
        path: [...sourcePath, 'type'],
        key,
        problem: `The policy allows no ${content.type} volumes.`,
        remedy: useOneOf(allowedTypes),
      })
    }
  },
})
