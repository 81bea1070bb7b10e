import { rooted } from '../../model/context/context.js'
import { contextCopies, missingSourceOf } from '../../model/context/copy-sources.js'
import { copiesFromVolumes } from '../../model/files/volume-copies.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { defineRule } from '../rule.js'
import { atVolumeCopy, SO_IT_FAILS } from '../volume-wording.js'

export default defineRule({
  id: 'copy-from-volume',
  severity: 'error',
  needs: ['dockerfile', 'volumes'],
  summary: "A COPY or an ADD reads from a volume's destination",
  reason:
    'A volume is mounted only while a RUN runs. COPY and ADD read the build context or what a stage keeps, and neither has the path.',
  example: stepExample('COPY /run/token/token /a', 'RUN cat /run/token/token', WITH_VOLUME),
  check({ dockerfile, volumes, context, files }, report) {
    for (const copy of files ? copiesFromVolumes(files) : [])
      if (copy.isCertain) report(atVolumeCopy(dockerfile, copy, SO_IT_FAILS))
    if (!context) return
    const mounts = volumeMountsOf(volumes)
    for (const copy of contextCopies(dockerfile)) {
      const missing = missingSourceOf(copy, context)
      const mount = missing && mountOver(mounts, rooted(missing.path))
      if (missing && mount) report(atVolumeCopy(dockerfile, { ...missing, mount }, SO_IT_FAILS))
    }
  },
})
