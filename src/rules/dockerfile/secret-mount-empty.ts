import { quote } from '../../common/text.js'
import { secretMountsOf } from '../../model/dockerfile/secret-mounts.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import { BASE, inline, WITH_VOLUME } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'secret-mount-empty',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  summary: 'A RUN has a secret or ssh mount that stays empty',
  reason:
    "OpenShift's builder passes no secret and no ssh agent to buildah, which then mounts nothing and runs the step.",
  example: {
    of: 'spec',
    wrong: inline(`${BASE}\nRUN --mount=type=secret,id=token cat /run/secrets/token`),
    right: inline(`${BASE}\nRUN cat /run/token/token`, WITH_VOLUME),
  },
  check({ dockerfile, volumes, build: { builder } }, report) {
    const mounts = volumeMountsOf(volumes)
    for (const { id, step, part, title, isRequired, target, remedy } of secretMountsOf(dockerfile, builder)) {
      // With a volume there, one Dockerfile serves both Docker and OpenShift.
      if (isRequired || (target && mountOver(mounts, target))) continue
      report(
        atStep(dockerfile, step, {
          key: quote(id),
          part,
          problem: `${builder.title} gives ${title} nothing, so the step runs without it.`,
          remedy,
        }),
      )
    }
  },
})
