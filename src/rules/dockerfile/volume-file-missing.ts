import { readsOfAbsentFiles } from '../../model/files/volume-uses.js'
import { stepExample, withFiles, withVolume } from '../examples.js'
import { defineRule } from '../rule.js'
import { atAbsentRead, SO_IT_FAILS } from '../volume-wording.js'

export default defineRule({
  id: 'volume-file-missing',
  severity: 'error',
  needs: ['files'],
  summary: "A RUN needs a file that its volume's items do not give",
  reason: 'A volume that lists `items` holds those files alone, each under its `path`.',
  example: stepExample(
    'RUN cat /run/token/token',
    'RUN cat /run/token/.npmrc',
    withVolume(withFiles('items: [{key: token, path: .npmrc}]')),
  ),
  check({ files }, report) {
    for (const read of readsOfAbsentFiles(files)) if (read.isCertain) report(atAbsentRead(files, read, SO_IT_FAILS))
  },
})
