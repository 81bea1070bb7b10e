import { quote } from '../../common/text.js'
import type { SecretUse } from '../../model/description.js'
import { secretsOfVolumes } from '../../model/volumes.js'
import { usersVolumes } from '../../policy/defaults.js'
import { secretSource, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { ASK } from '../wording.js'

/** In a build pod, the controller may have chosen the push and pull Secrets itself. */
const isChosenByAuthor = ({ use }: SecretUse, isInPod: boolean): boolean =>
  !isInPod || (use !== 'push' && use !== 'pull')

export default defineRule({
  id: 'secret-denied',
  severity: 'error',
  needs: ['policy'],
  summary: 'The policy keeps a Secret out of builds',
  reason:
    'The policy lists these Secrets under volumes.deniedSecrets. The list covers volumes, inputs, sourceSecret, env, build arguments, and everything that a Custom build mounts.',
  example: {
    ...volumeExample({ source: secretSource('secretName: prod-db') }),
    policy: 'volumes: {deniedSecrets: ["prod-*"]}',
  },
  check({ volumes, policy, build, pod }, report) {
    const { deniedSecrets } = policy
    if (!deniedSecrets) return
    for (const secret of [...secretsOfVolumes(usersVolumes(volumes, policy.defaults)), ...(build?.secrets() ?? [])]) {
      const { name, path, isReadable } = secret
      const isDenied = deniedSecrets.some((matches) => matches(name))
      if (!isDenied || !isReadable || !isChosenByAuthor(secret, pod !== undefined)) continue
      report({
        path,
        problem: `The policy keeps Secret ${quote(name)} out of builds.`,
        remedy: `Use another Secret, ${ASK}`,
      })
    }
  },
})
