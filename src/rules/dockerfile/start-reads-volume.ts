import { quote } from '../../common/text.js'
import { isUntouched } from '../../model/files/entry.js'
import { isMeantToWork } from '../../model/files/uses.js'
import type { VolumeMount } from '../../model/files/volume-mounts.js'
import { stepExample, WITH_VOLUME } from '../examples.js'
import { atUse, mountKey } from '../locations.js'
import { defineRule } from '../rule.js'
import { titleOf } from '../wording.js'

export default defineRule({
  id: 'start-reads-volume',
  severity: 'warning',
  needs: ['files'],
  summary: "The image's command needs a path in a build volume",
  reason:
    'A build volume is mounted only while a RUN runs. The image builds, and its container finds nothing there unless its pod mounts the same files.',
  example: stepExample('CMD ["cat", "/run/token/token"]', 'RUN cat /run/token/token', WITH_VOLUME),
  check({ files }, report) {
    const told = new Set<VolumeMount>()
    for (const use of files.usesAtStart) {
      const { mount, path, action } = use
      const kept = mount && files.image?.files.at(path)
      if (!mount || !kept || !isUntouched(kept) || action === 'write' || !isMeantToWork(use) || told.has(mount))
        continue
      told.add(mount)
      report(
        atUse(files, use, {
          key: mountKey(path, mount),
          problem: `The image's command needs ${quote(path)}, but ${titleOf(mount)}, is there only during the build, so the container would not find it.`,
          remedy: 'Mount the files in the pod that runs the image too.',
          dependsOn: [mount.path],
        }),
      )
    }
  },
})
