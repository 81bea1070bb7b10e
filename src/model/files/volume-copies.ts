// The COPY and ADD steps that name a path in a volume, which only a RUN can see.

import { type ContextSource, contextSourcesOf } from '../context/copy-sources.js'
import { isGlob } from '../context/glob.js'
import { cleanPath } from '../unix-path.js'
import type { BuildFiles } from './build-files.js'
import { isUntouched } from './entry.js'
import { mountOver, type VolumeMount, volumeEntry } from './volume-mounts.js'

export interface VolumeCopy extends ContextSource {
  mount: VolumeMount
  /** Whether only the volume ever had the file. */
  isCertain: boolean
}

/** Elsewhere, the volume may lie over a file that the base image has too. */
const EMPTY_IN_IMAGES = /^\/((var\/)?run|mnt|tmp|secrets?)(\/|$)/

/** Each `COPY --from` of a path in a volume, where no step has put anything in that stage. */
export function copiesFromVolumes(files: BuildFiles): VolumeCopy[] {
  const { mounts, uses, dockerfile } = files
  const copies = mounts.length > 0 ? dockerfile.run.copies : []
  const filled = new Set([...files.destinations.values()].map((destination) => mountOver(mounts, destination)))
  const read = new Set(
    uses.filter((use) => use.mount && use.isDecisive && use.action === 'read').map(({ path }) => path),
  )
  return copies.flatMap((copy) => {
    const stage = copy.from?.target && files.after(copy.from.target)
    return contextSourcesOf(copy).flatMap((source) => {
      const path = cleanPath(`/${source.path}`)
      const mount = mountOver(mounts, path)
      if (!stage || !mount) return []
      const kept = stage.files.at(path)
      if (!isUntouched(kept) && (kept.kind !== 'unknown' || filled.has(mount))) return []
      const { kind } = volumeEntry(mount, files.filesOf(mount), path)
      const isGiven = !isGlob(path) && (kind === 'file' || (kind === 'unknown' && read.has(path)))
      const isCertain = isGiven && isUntouched(kept) && (kept.kind === 'absent' || EMPTY_IN_IMAGES.test(path))
      return [{ ...source, mount, isCertain }]
    })
  })
}
