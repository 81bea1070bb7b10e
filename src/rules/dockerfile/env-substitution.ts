import { quote } from '../../common/text.js'
import { wordsToExpand } from '../../model/dockerfile/env.js'
import { faultOfWord } from '../../model/dockerfile/words.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'env-substitution',
  severity: 'warning',
  needs: ['build'],
  summary: 'A Docker build\'s variable has a "${" that buildah cannot expand',
  reason:
    'The builder writes it into an ENV, in double quotes. The build fails, unless `oc start-build --env` gives another value.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy:\n    env:\n      - {name: OPTIONS, value: "--cache=${HOME/.cache"}',
    right: 'strategy:\n  dockerStrategy:\n    env:\n      - {name: OPTIONS, value: "--cache=${HOME}/.cache"}',
  },
  check({ build: { dockerfile, env } }, report) {
    if (!dockerfile) return
    for (const [variable, word] of wordsToExpand(env)) {
      if (!faultOfWord(word)) continue
      // What follows "=" in a name is a value, and may be a secret.
      const name = variable.name.replace(/=.*/s, '')
      report({
        path: variable.valuePath,
        problem: `buildah expands the value of ${quote(name)}, and cannot read a "\${" in it, so the build would fail.`,
        remedy: 'Write ${NAME} or ${NAME:-default}. For a plain "$", set it in the Dockerfile, in single quotes.',
      })
    }
  },
})
