import { contextSourcesOf } from '../../model/context/copy-sources.js'
import { copiesFromVolumes } from '../../model/files/volume-copies.js'
import { mountOver } from '../../model/files/volume-mounts.js'
import { cleanPath } from '../../model/unix-path.js'
import { BASE, stepExample, WITH_VOLUME } from '../examples.js'
import { defineRule } from '../rule.js'
import { atVolumeCopy } from '../volume-wording.js'

export default defineRule({
  id: 'copy-may-read-volume',
  severity: 'warning',
  needs: ['dockerfile', 'volumes', 'files'],
  summary: "A COPY or an ADD seems to read from a volume's destination",
  reason:
    'A volume is mounted only while a RUN runs, and no stage keeps it. The step works only if the context or that stage has the path too.',
  example: stepExample(`${BASE}\nCOPY --from=0 /run/token/token /a`, 'RUN cat /run/token/token', WITH_VOLUME),
  check({ dockerfile, files, context }, report) {
    for (const copy of copiesFromVolumes(files)) if (!copy.isCertain) report(atVolumeCopy(dockerfile, copy))
    const unchecked = context ? [] : dockerfile.run.copies.filter(({ from }) => !from)
    for (const source of unchecked.flatMap(contextSourcesOf)) {
      const mount = source.path.startsWith('/') && mountOver(files.mounts, cleanPath(source.path))
      if (mount) report(atVolumeCopy(dockerfile, { ...source, mount }))
    }
  },
})
