import { isCredential } from '../../common/credentials.js'
import { quote } from '../../common/text.js'
import { filesExample } from '../examples.js'
import { moveToSecret } from '../leak-wording.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'secret-in-s2i-environment',
  severity: 'warning',
  needs: ['s2i', 'context', 'build'],
  summary: '.s2i/environment holds a credential, which stays in the image',
  reason:
    'S2I writes each line into an ENV, which anyone who pulls the image can read. buildgate goes by the name of a variable, and by the shapes of well-known tokens.',
  example: filesExample({ '.s2i/environment': 'NPM_TOKEN=k3Jq9vXw2LmT\n' }, { '.s2i/environment': 'NPM_RUN=serve\n' }),
  check({ s2i: { source }, build }, report) {
    for (const { name, value, line } of source?.environment.entries ?? []) {
      if (name.startsWith('#') || !isCredential(name, value)) continue
      const variable = name.replace(/^export\s+/, '')
      report({
        ...atLine(line),
        key: variable,
        problem: `The credential in ${quote(variable)} would stay in the image: S2I turns this line into an ENV, which anyone who pulls the image can read.`,
        remedy: moveToSecret(build, variable),
      })
    }
  },
})
