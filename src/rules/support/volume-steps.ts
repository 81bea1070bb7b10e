// A build's volumes, as its Dockerfile's steps meet them.

import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import type { Step } from '../../model/dockerfile/steps.js'
import { type Write, writesOf } from '../../model/dockerfile/writes.js'
import { isOverlong, MOST_PATHS } from '../../model/limits.js'
import { type Destination, isSoundDestination, type PlannedVolume } from '../../model/mount-plan.js'
import { overlaps } from '../../model/unix-path.js'
import type { Remark } from './dockerfile.js'

export interface Mounted {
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

export function mountsOf(volumes: PlannedVolume[]): Mounted[] {
  const mounts: Mounted[] = []
  for (const { declared, destinations } of volumes) {
    for (const destination of destinations) {
      if (mounts.length === MOST_MOUNTS) return mounts
      if (isMounted(destination))
        mounts.push({ name: declared.name ?? '', folder: destination.clean, path: destination.path })
    }
  }
  return mounts
}

/** `the volume "token", at "/run/token"` */
export const titleOf = ({ name, folder }: Mounted): string => `the volume ${quote(name)}, at ${quote(folder)}`

export const mountOver = (mounts: Mounted[], path: string): Mounted | undefined =>
  mounts.find(({ folder }) => path.startsWith(folder) && (path.length === folder.length || path[folder.length] === '/'))

export interface VolumeWrite {
  step: Step
  isCertain: boolean
  /** `chmod would change "/run/token/a" in the volume…` */
  deed: string
  advice: Pick<Remark, 'remedy' | 'dependsOn'>
}

function writeInto(
  mounts: Mounted[],
  { by, path, isRecursive, isDecisive }: Write,
): Omit<VolumeWrite, 'step'> | undefined {
  const over = mountOver(mounts, path)
  const mount = over ?? (isRecursive ? mounts.find(({ folder }) => overlaps(folder, path)) : undefined)
  // The folder is there already.
  if (!mount || (by.endsWith('mkdir') && path === mount.folder && !isDecisive)) return undefined
  const deed = `${by === '>' ? 'a redirection' : by} would change ${quote(path)}, ${over ? 'in' : 'and with it'} ${titleOf(mount)}, which is read-only`
  const remedy =
    by.endsWith('chmod') && over
      ? 'Set defaultMode in the volume, or copy the file to a writable folder first.'
      : 'Work on a copy in another folder, or mount the volume elsewhere.'
  return { isCertain: isDecisive && over !== undefined, deed, advice: { remedy, dependsOn: [mount.path] } }
}

/** For each RUN that writes to a volume, its surest write. */
export function volumeWrites({ run }: FinalDockerfile, volumes: PlannedVolume[]): VolumeWrite[] {
  const mounts = mountsOf(volumes)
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
