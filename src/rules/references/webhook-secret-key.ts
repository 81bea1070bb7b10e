import { quote } from '../../common/text.js'
import { webhookSecrets } from '../../platforms/openshift/data-uses.js'
import { fromGit, secretExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { holding } from '../wording.js'

const KEY = 'WebHookSecretKey'

const example = (name: string): string => `triggers:\n  - {type: GitHub, github: {secretReference: {name: ${name}}}}`

export default defineRule({
  id: 'webhook-secret-key',
  severity: 'warning',
  needs: ['openshift', 'neighbours', 'triggers'],
  summary: `A webhook's Secret has no ${KEY}`,
  reason: 'OpenShift compares the secret of a call with that one key, in that letter case.',
  example: {
    ...fromGit(example('old-hook'), example('github-hook')),
    beside: `${secretExample('old-hook', 'secret: example')}\n---\n${secretExample('github-hook', `${KEY}: example`)}`,
  },
  check({ triggers, keysOf }, report) {
    for (const { name, path } of webhookSecrets(triggers)) {
      const keys = keysOf('Secret', name)
      if (!keys || keys.has(KEY)) continue
      report({
        path,
        problem: `Secret ${quote(name)} ${holding('key', keys.named)}, so every call of the webhook would be refused.`,
        remedy: `Put the webhook's secret under "${KEY}".`,
      })
    }
  },
})
