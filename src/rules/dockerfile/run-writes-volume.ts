import { volumeWrites } from '../../model/files/volume-uses.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { atWrite } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'run-writes-volume',
  severity: 'error',
  needs: ['files'],
  summary: 'A RUN writes to a volume',
  reason: 'Build volumes are read-only, and nothing in the RUN lets it survive the failure of this command.',
  example: stepExample(
    'RUN chmod 600 /run/token/token',
    'RUN cp /run/token/token /tmp/key && chmod 600 /tmp/key && rm /tmp/key',
    WITH_VOLUME,
  ),
  check({ files }, report) {
    for (const write of volumeWrites(files))
      if (write.isCertain) report(atWrite(files, write, ', so the build would fail'))
  },
})
