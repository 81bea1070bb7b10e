// A build's volumes, as each RUN sees them: read-only folders that hold one file for each key.

import type { Path } from '../../common/path.js'
import { isOverlong } from '../limits.js'
import type { KeysOf } from '../neighbours/known-data.js'
import { cleanPath, isAtOrBelow, isBelow } from '../unix-path.js'
import type { Destination, Volume } from '../volumes.js'
import { filesOf, isSoundDestination } from '../volumes.js'
import type { Entry } from './entry.js'
import { HOME } from './paths.js'

export interface VolumeMount {
  folder: string
  /** The field that names the folder. */
  path: Path
  name: string
  volume: Volume
}

const MOST_MOUNTS = 100
const MOST_ITEMS = 100

/** buildah mounts nothing under the kernel's folders. */
const isMounted = (destination: Destination): boolean =>
  !isOverlong(destination.text) &&
  isSoundDestination(destination) &&
  !/^\/($|(proc|dev|sys)(\/|$))/.test(destination.clean)

export function volumeMountsOf(volumes: Volume[]): VolumeMount[] {
  const mounts: VolumeMount[] = []
  for (const volume of volumes) {
    for (const destination of volume.destinations) {
      if (mounts.length === MOST_MOUNTS) return mounts
      if (isMounted(destination))
        mounts.push({ name: volume.name, folder: destination.clean, path: destination.path, volume })
    }
  }
  return mounts
}

/** The innermost volume that a path lies in. */
export function mountOver(mounts: VolumeMount[], path: string): VolumeMount | undefined {
  let found: VolumeMount | undefined
  for (const mount of mounts)
    if (isAtOrBelow(path, mount.folder) && mount.folder.length > (found?.folder.length ?? 0)) found = mount
  return found
}

const USUAL_HOME = /^\/(root|home\/[^/]+|opt\/app-root\/src)(?=\/)/

/** Where a path below an unknown "$HOME" lies, if a volume has that place in a home folder that the user may have. */
export function inLikelyHome(mounts: VolumeMount[], path: string, user: string | undefined): string | undefined {
  if (!path.startsWith(`${HOME}/`)) return undefined
  for (const { folder } of mounts) {
    const home = USUAL_HOME.exec(folder)?.[0]
    const isOthers = user !== undefined && (isRoot(user) ? home?.startsWith('/home') : home === '/root')
    const full = home + path.slice(HOME.length)
    if (home && !isOthers && isAtOrBelow(full, folder)) return full
  }
  return undefined
}

export const isRoot = (user: string): boolean => /^(0+|root)(:|$)/.test(user)

export interface VolumeFiles {
  has(name: string): boolean
  /** Enough of them for a message. */
  named: string[]
  /** Whether the volume's own `items` list them. Otherwise they are the keys of an object, which can change. */
  areListed: boolean
}

/** Undefined where the names of a volume's files are not known. */
export function volumeFilesOf({ volume }: VolumeMount, keysOf: KeysOf): VolumeFiles | undefined {
  const { content } = volume
  if (!content || content.type === 'CSI') return undefined
  const items = filesOf(volume)?.items ?? []
  if (items.length === 0) {
    const keys = keysOf(content.type, content.objectName)
    return keys && { has: keys.has, named: keys.named, areListed: false }
  }
  if (items.length > MOST_ITEMS || items.some(({ path = '' }) => isOverlong(path) || /[${<]/.test(path)))
    return undefined
  const named = items.map(({ path = '' }) => cleanPath(path))
  const names = new Set(named)
  return { has: (name) => names.has(name), named, areListed: true }
}

/** Kubernetes gives a file no execute bit unless the volume asks for one. */
function mayBeExecutable({ volume }: VolumeMount): boolean {
  const { defaultMode, items = [] } = filesOf(volume) ?? { defaultMode: 0o777 }
  const modes = [defaultMode, ...items.slice(0, MOST_ITEMS).map(({ mode }) => mode)]
  return items.length > MOST_ITEMS || modes.some((mode = 0) => (mode & 0o111) !== 0)
}

/** What a RUN finds at a path in the volume. */
export function volumeEntry(mount: VolumeMount, files: VolumeFiles | undefined, path: string): Entry {
  const entry = { origin: { type: 'volume', mount }, writableBy: 'nobody' } as const
  const name = path.slice(mount.folder.length + 1)
  if (name === '' || (files?.areListed && files.named.some((file) => isBelow(file, name))))
    return { ...entry, kind: 'folder' }
  // The kubelet keeps the files in a dated folder, behind the link "..data".
  if (name.startsWith('..')) return { ...entry, kind: 'unknown' }
  const kind = !files ? 'unknown' : files.has(name) ? 'file' : 'absent'
  return { ...entry, kind, isExecutable: mayBeExecutable(mount) ? undefined : false }
}
