import { quote } from '../../common/text.js'
import { lineageOf } from '../../model/dockerfile/stage.js'
import { mountOver } from '../../model/files/volume-mounts.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { atStep, mountKey } from '../locations.js'
import { defineRule } from '../rule.js'
import { titleOf } from '../wording.js'

export default defineRule({
  id: 'volume-hides-copy',
  severity: 'warning',
  needs: ['dockerfile', 'volumes', 'files'],
  summary: 'Files are copied to where a volume hides them',
  reason: 'They reach the image, but every later RUN sees the volume in their place.',
  example: stepExample(
    'COPY Dockerfile /run/token/\nRUN ls /run/token',
    'COPY Dockerfile /opt/\nRUN ls /run/token',
    WITH_VOLUME,
  ),
  check({ dockerfile, files: { mounts, destinations } }, report) {
    const { runs } = dockerfile.run
    const lastRuns = new Map(runs.map(({ stage, order }) => [stage, order]))
    for (const [stage, order] of [...lastRuns]) for (const above of lineageOf(stage)) lastRuns.set(above, order)
    for (const [{ step, stage, order }, destination] of destinations) {
      const mount = order < (lastRuns.get(stage) ?? 0) && mountOver(mounts, destination)
      if (!mount) continue
      const problem = `${step.keyword} puts files at ${quote(destination)}, where ${titleOf(mount)}, hides them from every later RUN.`
      report(
        atStep(dockerfile, step, {
          key: `${step.keyword} ${mountKey(destination, mount)} RUN`,
          problem,
          remedy: 'Copy them elsewhere, or mount the volume in a folder of its own.',
          dependsOn: [mount.path],
        }),
      )
    }
  },
})
