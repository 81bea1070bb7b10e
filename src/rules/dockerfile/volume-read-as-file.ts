import { readsOfFolders } from '../../model/files/volume-uses.js'
import { mountedAt, stepExample, withVolume } from '../examples.js'
import { defineRule } from '../rule.js'
import { atFolderRead, SO_IT_FAILS } from '../volume-wording.js'

export default defineRule({
  id: 'volume-read-as-file',
  severity: 'error',
  needs: ['files'],
  summary: 'A RUN reads a volume as if it were a file',
  reason:
    'A volume is always a folder, with one file for each key, even where its destination looks like the name of a file. Reading it gives "Is a directory".',
  example: stepExample(
    'RUN cat /opt/app/.npmrc',
    'RUN cat /opt/app/.npmrc/token',
    withVolume(mountedAt('/opt/app/.npmrc')),
  ),
  check({ files }, report) {
    for (const read of readsOfFolders(files)) if (read.isCertain) report(atFolderRead(files, read, SO_IT_FAILS))
  },
})
