import { quote } from '../../common/text.js'
import { rooted } from '../../model/context/context.js'
import { contextCopies, missingSourceOf } from '../../model/context/copy-sources.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { atStep, mountKey } from '../locations.js'
import { defineRule } from '../rule.js'
import { titleOf } from '../wording.js'

export default defineRule({
  id: 'copy-from-volume',
  severity: 'error',
  needs: ['dockerfile', 'volumes', 'context'],
  summary: "A COPY or an ADD reads from a volume's destination",
  reason: 'A volume is mounted only while a RUN runs. COPY and ADD read the build context, which lacks the path.',
  example: stepExample('COPY /run/token/token /a', 'RUN cat /run/token/token', WITH_VOLUME),
  check({ dockerfile, volumes, context }, report) {
    const mounts = volumeMountsOf(volumes)
    for (const copy of contextCopies(dockerfile)) {
      const missing = missingSourceOf(copy, context)
      const mount = missing && mountOver(mounts, rooted(missing.path))
      if (!missing || !mount) continue
      const problem = `${copy.step.keyword} reads the context, and cannot see ${quote(missing.path)} in ${titleOf(mount)}, so the build would fail.`
      report(
        atStep(dockerfile, copy.step, {
          key: `${copy.step.keyword} ${mountKey(missing.path, mount)}`,
          part: missing.part,
          problem,
          remedy: 'Read it in a RUN, the only step that sees volumes.',
        }),
      )
    }
  },
})
