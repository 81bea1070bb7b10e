import { quote } from '../../common/text.js'
import { webhookSecrets } from '../../model/data-uses.js'
import { defineRule } from '../rule.js'
import { triggerExample } from '../support/git.js'
import { holding, secretExample } from '../support/references.js'

const KEY = 'WebHookSecretKey'

const example = (name: string): string => `triggers:\n  - {type: GitHub, github: {secretReference: {name: ${name}}}}`

export default defineRule({
  id: 'webhook-secret-key',
  severity: 'warning',
  needs: ['build', 'neighbours', 'triggers'],
  summary: `A webhook's Secret has no ${KEY}`,
  reason: 'OpenShift compares the secret of a call with that one key, in that letter case.',
  example: {
    ...triggerExample(example('old-hook'), example('github-hook')),
    beside: `${secretExample('old-hook', 'secret: example')}\n---\n${secretExample('github-hook', `${KEY}: example`)}`,
  },
  check({ triggers, neighbours, namespace }, report) {
    for (const { name, path } of webhookSecrets(triggers)) {
      const keys = neighbours.keysOf('Secret', name, namespace)
      if (!keys || keys.has(KEY)) continue
      report({
        path,
        problem: `Secret ${quote(name)} ${holding('key', keys.named)}, so every call of the webhook would be refused.`,
        remedy: `Put the webhook's secret under "${KEY}".`,
      })
    }
  },
})
