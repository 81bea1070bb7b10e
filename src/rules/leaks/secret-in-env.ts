import { quote } from '../../common/text.js'
import { holdsCredential, isFromSecret } from '../../model/files/lent-secrets.js'
import { BASE, inline, WITH_VOLUME } from '../examples.js'
import { moveToSecret, useVolume, volumeFor } from '../leak-wording.js'
import { defineRule } from '../rule.js'
import { fixSecretEnv } from '../secret-env-fix.js'

const MOST_FIXES_TRIED = 10
const OUTCOME = 'the builder turns it into an ENV, which anyone who pulls the image can read.'

export default defineRule({
  id: 'secret-in-env',
  severity: 'warning',
  needs: ['build'],
  summary: "A variable in the strategy's env holds a secret, which stays in the image",
  reason:
    "The builder writes each variable into the Dockerfile as an ENV, with its value. It is in the image's configuration and history, and in every container.",
  fixes: true,
  example: {
    of: 'spec',
    wrong: inline(
      `${BASE}\nRUN test -n "$TOKEN"`,
      'strategy:\n  dockerStrategy:\n    env:\n      - {name: TOKEN, valueFrom: {secretKeyRef: {name: npm-token, key: token}}}',
    ),
    right: inline(`${BASE}\nRUN export TOKEN="$(cat /run/token/token)"; test -n "$TOKEN"`, WITH_VOLUME),
  },
  check(subject, report) {
    const { build } = subject
    let fixesLeft = MOST_FIXES_TRIED
    for (const variable of build.usesBuildah ? build.env : []) {
      const { name, path, valuePath, valueFrom } = variable
      if (holdsCredential(variable)) {
        const problem = `The credential in ${quote(name)} would stay in the image: ${OUTCOME}`
        report({ path: valuePath, key: name, problem, remedy: moveToSecret(build, name) })
      } else if (
        valueFrom?.key &&
        isFromSecret(variable) &&
        subject.keysOf('Secret', valueFrom.name)?.has(valueFrom.key) !== false
      ) {
        // Each repair reads the whole Dockerfile. The later rounds of --fix reach the rest.
        const fix = fixesLeft-- > 0 ? fixSecretEnv(build, subject.dockerfile, variable) : undefined
        report({
          path: [...path, 'valueFrom'],
          atKey: true,
          key: name,
          dependsOn: [valuePath],
          problem: `The key ${quote(valueFrom.key)} of Secret ${quote(valueFrom.name)} would stay in the image: it is the value of ${quote(name)}, and ${OUTCOME}`,
          remedy: `Remove the variable, ${useVolume(build, name, volumeFor(build, valueFrom.name), valueFrom.key)}`,
          fix,
        })
      }
    }
  },
})
