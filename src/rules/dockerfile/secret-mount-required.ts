import { quote } from '../../common/text.js'
import { secretMountsOf } from '../../model/dockerfile/secret-mounts.js'
import { BASE, inline, WITH_VOLUME } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'secret-mount-required',
  severity: 'error',
  needs: ['dockerfile', 'build'],
  summary: 'A RUN requires a secret or ssh mount',
  reason: "OpenShift's builder passes no secret and no ssh agent to buildah. A build volume does the same job.",
  example: {
    of: 'spec',
    wrong: inline(`${BASE}\nRUN --mount=type=secret,id=token,required=true cat /run/secrets/token`),
    right: inline(`${BASE}\nRUN cat /run/token/token`, WITH_VOLUME),
  },
  check({ dockerfile, build: { builder } }, report) {
    for (const { id, step, part, title, isRequired, remedy } of secretMountsOf(dockerfile, builder)) {
      if (isRequired)
        report(
          atStep(dockerfile, step, {
            key: quote(id),
            part,
            problem: `${builder.title} gives ${title} nothing, and it is required, so the build would fail.`,
            remedy,
          }),
        )
    }
  },
})
