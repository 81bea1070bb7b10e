import { quote } from '../../common/text.js'
import { isProxyArg } from '../../model/dockerfile/variables.js'
import { isSecretArgument } from '../../model/files/lent-secrets.js'
import { BASE, inline, WITH_VOLUME } from '../examples.js'
import { inLine, moveToSecret, useVolume, volumeFor } from '../leak-wording.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'secret-in-build-arg',
  severity: 'warning',
  needs: ['build'],
  summary: "A build argument holds a credential, which stays in the image's history",
  reason:
    'The history shows each RUN with the values of the ARGs before it. An ARG that only an earlier stage declares is not in it.',
  example: {
    of: 'spec',
    wrong: inline(
      `${BASE}\nARG TOKEN\nRUN test -n "$TOKEN"`,
      'strategy:\n  dockerStrategy:\n    buildArgs: [{name: TOKEN, value: k3Jq9vXw2LmT}]',
    ),
    right: inline(`${BASE}\nRUN export TOKEN="$(cat /run/token/token)"; test -n "$TOKEN"`, WITH_VOLUME),
  },
  check(subject, report) {
    const { build } = subject
    const credentials = build.buildArgs.filter(isSecretArgument)
    if (credentials.length === 0) return
    const { files } = subject
    const recorded = [...(files?.recordedSecrets ?? [])]
    const steps = new Map(recorded.map(([{ source }, step]) => [source.type === 'buildArg' && source.variable, step]))
    for (const variable of credentials) {
      const { name, valuePath, valueFrom, isFilledIn } = variable
      const step = steps.get(variable)
      if (!step && (files || isProxyArg(name))) continue
      const problem = step
        ? `The credential in the build argument ${quote(name)} would stay in the image: an ARG takes it in, and ${step.keyword}${inLine(step)} records it in the image's ${step.keyword === 'RUN' ? 'history' : 'configuration'}.`
        : `The credential in the build argument ${quote(name)} stays in the image's history if the last stage has an ARG for it.`
      const remedy =
        isFilledIn && valueFrom
          ? `Remove the argument, ${useVolume(build, name, volumeFor(build, valueFrom.name), valueFrom.key)}`
          : moveToSecret(build, name)
      report({ path: valuePath, key: name, problem, remedy })
    }
  },
})
