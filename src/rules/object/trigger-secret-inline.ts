import { webhooksOf } from '../../model/triggers.js'
import { defineRule } from '../rule.js'
import { triggerExample } from '../support/git.js'

export default defineRule({
  id: 'trigger-secret-inline',
  severity: 'warning',
  needs: ['build', 'triggers'],
  summary: "A webhook's secret is written in the manifest",
  reason: 'Anyone who can read the manifest or the BuildConfig can start builds with it.',
  example: triggerExample(
    'triggers:\n  - {type: GitHub, github: {secret: example}}',
    'triggers:\n  - {type: GitHub, github: {secretReference: {name: hook}}}',
  ),
  check({ triggers }, report) {
    for (const { path, hook } of webhooksOf(triggers)) {
      if (!hook?.secret) continue
      const problem = 'Anyone who can read this secret can start builds.'
      report({
        path: [...path, 'secret'],
        problem,
        remedy: 'Keep it in a Secret, as WebHookSecretKey, and name that in secretReference.',
      })
    }
  },
})
