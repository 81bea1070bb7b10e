import { quote } from '../../common/text.js'
import { isBelow } from '../../model/unix-path.js'
import type { Destination, Volume } from '../../model/volumes.js'
import { filesOf } from '../../model/volumes.js'
import { mountedAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

/** The folders that a volume's items are known to make at its top. */
const foldersOf = (volume: Volume): Set<string> =>
  new Set(filesOf(volume)?.items?.map(({ path = '' }) => path.slice(0, Math.max(path.lastIndexOf('/'), 0))))

export default defineRule({
  id: 'destination-nested',
  severity: 'warning',
  needs: ['volumes'],
  summary: 'One destination lies inside another',
  reason: 'The outer mount is read-only, so buildah cannot make the inner folder unless the outer volume holds it.',
  example: volumeExample(mountedAt('/opt/npm', '/opt/npm/token'), mountedAt('/opt/npm', '/opt/token')),
  check({ volumes }, report) {
    const all: { volume: Volume; destination: Destination; key: string }[] = []
    for (const volume of volumes) {
      for (const destination of volume.destinations) all.push({ volume, destination, key: `${destination.clean}/` })
    }
    // In this order a folder comes just before all that is inside it.
    all.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    const open: typeof all = []
    let folders: Map<Volume, Set<string>> | undefined
    for (const mount of all) {
      const { path, clean } = mount.destination
      while (open.length > 0 && !isBelow(clean, open.at(-1)?.destination.clean ?? '')) open.pop()
      const outer = open.at(-1)
      open.push(mount)
      if (!outer) continue
      folders ??= new Map(volumes.map((volume) => [volume, foldersOf(volume)]))
      if (folders.get(outer.volume)?.has(clean.slice(outer.key.length))) continue
      const problem = `${quote(clean)} is inside ${quote(outer.destination.clean)}, so RUN fails unless that volume holds the folder.`
      report({ path, dependsOn: [outer.destination.path], problem, remedy: 'Mount them side by side.' })
    }
  },
})
