import { volumeWrites } from '../../model/files/volume-uses.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { atWrite } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'run-may-write-volume',
  severity: 'warning',
  needs: ['files'],
  summary: 'A RUN may write to a volume',
  reason: 'Build volumes are read-only. The command may not run, may find nothing to do, or may be allowed to fail.',
  example: stepExample('RUN chgrp -R 0 /run', 'RUN chgrp -R 0 /tmp', WITH_VOLUME),
  check({ files }, report) {
    for (const write of volumeWrites(files)) if (!write.isCertain) report(atWrite(files, write))
  },
})
