import { webhooksOf } from '../../platforms/openshift/triggers.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'trigger-secret-inline',
  severity: 'warning',
  needs: ['openshift', 'triggers'],
  summary: "A webhook's secret is written in the manifest",
  reason: 'Anyone who can read the manifest or the BuildConfig can start builds with it.',
  example: fromGit(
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
