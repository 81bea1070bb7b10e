// What the steps do with the volumes.

import type { Step } from '../dockerfile/steps.js'
import { isBelow } from '../unix-path.js'
import type { BuildFiles } from './build-files.js'
import type { FileUse } from './uses.js'
import { isMeantToWork } from './uses.js'
import type { VolumeMount } from './volume-mounts.js'

export interface VolumeWrite {
  use: FileUse
  mount: VolumeMount
  /** Whether the RUN surely fails. That is never so where the path lies above the volume and the write reaches down. */
  isCertain: boolean
}

/** For each RUN that writes to a volume, its surest write. */
export function volumeWrites({ uses, mounts }: BuildFiles): VolumeWrite[] {
  const writes = new Map<Step, VolumeWrite>()
  for (const use of mounts.length > 0 ? uses : []) {
    const { action, path, step, isRecursive, script } = use
    if (action !== 'write' || (script && !isMeantToWork(use))) continue
    const mount = use.mount ?? (isRecursive ? mounts.find(({ folder }) => isBelow(folder, path)) : undefined)
    const isCertain = use.isDecisive && use.mount !== undefined
    const earlier = writes.get(step)
    if (mount && (!earlier || (isCertain && !earlier.isCertain))) writes.set(step, { use, mount, isCertain })
  }
  return [...writes.values()]
}

export interface VolumeRead {
  use: FileUse
  mount: VolumeMount
  isCertain: boolean
}

/** The uses of a volume that are meant to work and that `isFaulty` picks: for each path in a step, the surest. */
function faultyReads(
  { uses }: BuildFiles,
  isFaulty: (use: FileUse) => boolean,
  isCertain: (read: Omit<VolumeRead, 'isCertain'>) => boolean,
): VolumeRead[] {
  const steps = new Map<Step, Map<string, VolumeRead>>()
  for (const use of uses) {
    const { mount, step, path } = use
    if (!mount || use.action === 'write' || !isMeantToWork(use) || !isFaulty(use)) continue
    const reads = steps.get(step) ?? new Map<string, VolumeRead>()
    steps.set(step, reads)
    if (!reads.get(path)?.isCertain)
      reads.set(path, { use, mount, isCertain: use.isDecisive && isCertain({ use, mount }) })
  }
  return [...steps.values()].flatMap((reads) => [...reads.values()])
}

/** The commands that take a volume, or a folder in it, for a file. */
export const readsOfFolders = (files: BuildFiles): VolumeRead[] =>
  faultyReads(
    files,
    ({ entry, needsFile }) => entry.kind === 'folder' && needsFile !== undefined,
    ({ use }) => use.needsFile === 'surely',
  )

/** The commands that name a file which the volume lacks. An object's keys can change, so only `items` make that certain. */
export const readsOfAbsentFiles = (files: BuildFiles): VolumeRead[] =>
  faultyReads(
    files,
    ({ entry }) => entry.kind === 'absent',
    ({ mount }) => files.filesOf(mount)?.areListed === true,
  )
