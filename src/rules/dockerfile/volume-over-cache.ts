import { quote } from '../../common/text.js'
import { toolOf } from '../../model/files/tools.js'
import { isMeantToWork } from '../../model/files/uses.js'
import { inLikelyHome, mountOver, type VolumeMount } from '../../model/files/volume-mounts.js'
import { BASE, inline, mountedAt, WITH_VOLUME, withVolume } from '../examples.js'
import { atUse, mountKey } from '../locations.js'
import { defineRule } from '../rule.js'
import { titleOf } from '../wording.js'

export default defineRule({
  id: 'volume-over-cache',
  severity: 'warning',
  needs: ['files'],
  summary: 'A volume covers a folder that Maven, Gradle or npm has to write',
  reason:
    'Each keeps its downloads beside its settings, in ~/.m2, ~/.gradle or ~/.npm, and a volume is read-only. This is a warning since the settings in the volume may move the downloads elsewhere.',
  example: {
    of: 'spec',
    wrong: inline(`${BASE}\nRUN mvn package`, withVolume(mountedAt('/root/.m2'))),
    right: inline(`${BASE}\nRUN mvn -s /run/token/settings.xml package`, WITH_VOLUME),
  },
  check({ files }, report) {
    const told = new Set<VolumeMount>()
    for (const use of files.mounts.length > 0 ? files.tools : []) {
      const tool = toolOf(use.by)
      const cache = isMeantToWork(use) ? tool?.cacheOf?.(use) : undefined
      const path = cache && (inLikelyHome(files.mounts, cache, use.user) ?? cache)
      const mount = path && mountOver(files.mounts, path)
      if (!tool || !mount || told.has(mount)) continue
      told.add(mount)
      const folder = `/run/${/^[a-z0-9-]{1,63}$/.test(mount.name) ? mount.name : 'settings'}`
      report(
        atUse(files, use, {
          key: mountKey(tool.title, mount),
          problem: `${tool.title} has to write to ${quote(path)}, and ${titleOf(mount)}, is read-only, so the step is likely to fail.`,
          remedy: `Mount the volume at ${folder}, and ${tool.settingsRemedy?.(folder)}.`,
          dependsOn: [mount.path],
        }),
      )
    }
  },
})
