import { quote } from '../../common/text.js'
import { contextSourcesOf } from '../../model/context/copy-sources.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import { cleanPath } from '../../model/unix-path.js'
import { BASE, stepExample, WITH_VOLUME } from '../examples.js'
import { atStep, mountKey } from '../locations.js'
import { defineRule } from '../rule.js'
import { titleOf } from '../wording.js'

export default defineRule({
  id: 'copy-may-read-volume',
  severity: 'warning',
  needs: ['dockerfile', 'volumes'],
  summary: "A COPY or an ADD seems to read from a volume's destination",
  reason:
    'A volume is mounted only while a RUN runs, and no stage keeps it. The step works only if the context or that stage has the path too.',
  example: stepExample(`${BASE}\nCOPY --from=0 /run/token/token /a`, 'RUN cat /run/token/token', WITH_VOLUME),
  check({ dockerfile, volumes, context }, report) {
    const mounts = volumeMountsOf(volumes)
    if (mounts.length === 0) return
    const { copies } = dockerfile.run
    const filled = new Set(copies.map(({ destination }) => destination && mountOver(mounts, destination)))
    for (const copy of copies) {
      const { from, step } = copy
      if (from ? !from.target : context) continue
      for (const { part, path } of contextSourcesOf(copy)) {
        const mount = path.startsWith('/') && mountOver(mounts, cleanPath(path))
        if (!mount || (from && filled.has(mount))) continue
        const problem = `${step.keyword} reads ${from ? 'what that stage keeps' : 'the context'}, and cannot see ${quote(path)} in ${titleOf(mount)}.`
        report(
          atStep(dockerfile, step, {
            key: `${step.keyword} ${mountKey(path, mount)}`,
            part,
            problem,
            remedy: 'Read it in a RUN, the only step that sees volumes.',
            dependsOn: [mount.path],
          }),
        )
      }
    }
  },
})
