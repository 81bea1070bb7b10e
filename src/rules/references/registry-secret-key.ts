import { quote } from '../../common/text.js'
import { secretExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { holding } from '../wording.js'

const LOGIN_KEYS = ['.dockerconfigjson', '.dockercfg', 'config.json']

export default defineRule({
  id: 'registry-secret-key',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: 'A push or pull Secret holds no registry login',
  reason:
    "The builder reads .dockerconfigjson, .dockercfg or config.json, whatever the Secret's type. Naming a Secret also turns off the service account's own.",
  example: {
    of: 'spec',
    wrong: 'output:\n  pushSecret: {name: quay-password}',
    right: 'output:\n  pushSecret: {name: quay-login}',
    beside: `${secretExample('quay-password', 'username: ci, password: example')}\n---\n${secretExample('quay-login', '.dockerconfigjson: "{}"')}`,
  },
  check({ openshift, objects, keysOf }, report) {
    for (const { objectName, namePath: path, container } of objects) {
      const field = path.at(-2)
      // A custom builder reads its push Secret as it likes, but the kubelet pulls that builder.
      const isRead = field === 'pullSecret' || (field === 'pushSecret' && openshift.strategy?.type !== 'Custom')
      const keys = isRead && container ? keysOf('Secret', objectName) : undefined
      if (!keys || LOGIN_KEYS.some(keys.has)) continue
      const action = field === 'pushSecret' ? 'push' : 'pull'
      report({
        path,
        problem: `Secret ${quote(objectName)} ${holding('key', keys.named)} and no ".dockerconfigjson", so the build would ${action} with no login from it.`,
        remedy: 'Make it of type kubernetes.io/dockerconfigjson, as "oc create secret docker-registry" does.',
      })
    }
  },
})
