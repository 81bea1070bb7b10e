// A build's volumes, as its Dockerfile's steps meet them.

import type { Path } from '../../common/path.js'
import { isOverlong, MOST_PATHS } from '../limits.js'
import { overlaps } from '../unix-path.js'
import type { Destination, Volume } from '../volumes.js'
import { isSoundDestination } from '../volumes.js'
import type { FinalDockerfile } from './final.js'
import type { Step } from './steps.js'
import { type Write, writesOf } from './writes.js'

export interface VolumeMount {
  folder: string
  path: Path
  name: string
}

const MOST_MOUNTS = 100

/** buildah mounts nothing under the kernel's folders. */
const isMounted = (destination: Destination): boolean =>
  !isOverlong(destination.text) &&
  isSoundDestination(destination) &&
  !/^\/($|(proc|dev|sys)(\/|$))/.test(destination.clean)

export function volumeMountsOf(volumes: Volume[]): VolumeMount[] {
  const mounts: VolumeMount[] = []
  for (const { name, destinations } of volumes) {
    for (const destination of destinations) {
      if (mounts.length === MOST_MOUNTS) return mounts
      if (isMounted(destination)) mounts.push({ name, folder: destination.clean, path: destination.path })
    }
  }
  return mounts
}

export const mountOver = (mounts: VolumeMount[], path: string): VolumeMount | undefined =>
  mounts.find(({ folder }) => path.startsWith(folder) && (path.length === folder.length || path[folder.length] === '/'))

export interface VolumeWrite {
  step: Step
  isCertain: boolean
  write: Write
  mount: VolumeMount
  /** False where the path lies above the volume, and the write reaches down into it. */
  isInside: boolean
}

function writeInto(mounts: VolumeMount[], write: Write): Omit<VolumeWrite, 'step'> | undefined {
  const { by, path, isRecursive, isDecisive } = write
  const over = mountOver(mounts, path)
  const mount = over ?? (isRecursive ? mounts.find(({ folder }) => overlaps(folder, path)) : undefined)
  // The folder is there already.
  if (!mount || (by.endsWith('mkdir') && path === mount.folder && !isDecisive)) return undefined
  return { write, mount, isInside: over !== undefined, isCertain: isDecisive && over !== undefined }
}

/** For each RUN that writes to a volume, its surest write. */
export function volumeWrites({ run }: FinalDockerfile, volumes: Volume[]): VolumeWrite[] {
  const mounts = volumeMountsOf(volumes)
  if (mounts.length === 0) return []
  let room = MOST_PATHS
  return run.runs.flatMap((action) => {
    const writes = room > 0 ? writesOf(action).slice(0, room) : []
    room -= writes.length
    const found = writes.flatMap((write) => writeInto(mounts, write) ?? [])
    const write = found.find(({ isCertain }) => isCertain) ?? found[0]
    // The step's own mounts may lie over the volume.
    return write ? [{ ...write, step: action.step, isCertain: write.isCertain && action.mounts.length === 0 }] : []
  })
}
