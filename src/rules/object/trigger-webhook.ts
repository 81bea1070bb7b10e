import { webhooksOf } from '../../platforms/openshift/triggers.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'trigger-webhook',
  severity: 'error',
  needs: ['openshift', 'triggers'],
  summary: 'A webhook trigger lacks its secret, or allows env where it may not',
  reason:
    'A webhook trigger needs the field that its type names, such as "github", with a secret in it. Only a Generic trigger may set allowEnv.',
  example: fromGit(
    'triggers:\n  - type: GitHub',
    'triggers:\n  - type: GitHub\n    github: {secretReference: {name: hook}}',
  ),
  check({ triggers }, report) {
    for (const { key, path, hook } of webhooksOf(triggers)) {
      const remedy = `Write "${key}: {secretReference: {name: SECRET}}".`
      if (hook?.secretReference ? !hook.secretReference.name : !hook?.secret) {
        const field = hook ? [...path, 'secretReference', 'name'] : path
        report({
          path: field,
          dependsOn: [[...path, 'secret']],
          problem: 'OpenShift refuses a webhook trigger that names no secret.',
          remedy,
        })
      }
      if (hook?.allowEnv && key !== 'generic') {
        report({
          path: [...path, 'allowEnv'],
          problem: 'OpenShift refuses allowEnv on a git webhook.',
          remedy: 'Remove it, or use a Generic trigger.',
        })
      }
    }
  },
})
