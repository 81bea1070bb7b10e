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
