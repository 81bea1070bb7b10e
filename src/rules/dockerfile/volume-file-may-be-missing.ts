import { readsOfAbsentFiles } from '../../model/files/volume-uses.js'
import { secretExample, stepExample, WITH_VOLUME } from '../examples.js'
import { defineRule } from '../rule.js'
import { atAbsentRead } from '../volume-wording.js'

export default defineRule({
  id: 'volume-file-may-be-missing',
  severity: 'warning',
  needs: ['files'],
  summary: 'A RUN needs a file that its volume seems to lack',
  reason:
    'Each key of a Secret or ConfigMap is one file of the volume. This is a warning where the object may gain the key before the build runs, or the step may survive without the file.',
  example: {
    ...stepExample('RUN cat /run/token/.npmrc', 'RUN cat /run/token/npmrc', WITH_VOLUME),
    beside: secretExample('npm-token', 'npmrc: example'),
  },
  check({ files }, report) {
    for (const read of readsOfAbsentFiles(files)) if (!read.isCertain) report(atAbsentRead(files, read))
  },
})
