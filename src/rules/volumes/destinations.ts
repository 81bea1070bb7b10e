// mounts[].destinationPath, as the API and buildah treat it.
import {
  type Destination,
  hasControlCharacter,
  isSoundDestination,
  type PlannedVolume,
} from '../../build/mount-plan.js'
import { isAtOrBelow, isBelow } from '../../build/unix-path.js'
import { quote } from '../../common/text.js'
import type { Rule, VolumeSubject } from '../rule.js'
import { mountsAt, volumeExample } from './examples.js'
import { filesOf } from './files.js'

export const mountedAt = (...paths: string[]): { mounts: string } => ({ mounts: mountsAt(...paths) })

export const volumeMounts: Rule<VolumeSubject> = {
  id: 'volume-mounts',
  severity: 'error',
  summary: 'A volume has no mount',
  reason: 'The API refuses a volume that the build could not see.',
  example: volumeExample(mountedAt()),
  check({ volumes }, report) {
    for (const { path, destinations } of volumes) {
      if (destinations.length > 0) continue
      report({
        path: [...path, 'mounts'],
        problem: 'OpenShift refuses a volume with no mount.',
        remedy: 'Add "mounts: [{destinationPath: PATH}]".',
      })
    }
  },
}

function faultOf(text: string): [problem: string, remedy: string] {
  if (!text) return ['OpenShift refuses a mount with no destinationPath.', 'Write an absolute path.']
  const shown = quote(text)
  if (!text.startsWith('/')) {
    return [
      `OpenShift refuses ${shown}, which is not absolute.`,
      /^[~$]/.test(text) ? 'Write the path in full: nothing expands it.' : 'Start it with "/".',
    ]
  }
  if (text.includes(':'))
    return [
      `OpenShift refuses ${shown}, which holds ":".`,
      'Remove it. Mounts take no options, and are always read-only.',
    ]
  if (text.includes('..'))
    return [`${shown} holds "..", which the API reference forbids.`, 'Write the path without "..".']
  if (hasControlCharacter(text))
    return [`${shown} holds a control character, which would corrupt the list of mounts.`, 'Remove it.']
  return [`${shown} ends in a backslash, so buildah would mount it writable, at another path.`, 'Remove the backslash.']
}

export const destinationPath: Rule<VolumeSubject> = {
  id: 'destination-path',
  severity: 'error',
  summary: 'A destination is not a plain absolute path',
  reason:
    'The builder hands it to buildah unescaped, as source:destination:ro. The API reference forbids ".." and ":".',
  example: volumeExample(mountedAt('~/.npm')),
  check({ volumes }, report) {
    for (const { destinations } of volumes) {
      for (const destination of destinations) {
        if (isSoundDestination(destination)) continue
        const [problem, remedy] = faultOf(destination.text)
        report({ path: destination.path, problem, remedy, covers: [destination.path] })
      }
    }
  },
}

/** `volumes[0].mounts[1]` */
const placeOf = ({ path }: Destination): string => `volumes[${path.at(-4)}].mounts[${path.at(-2)}]`

export const destinationDuplicate: Rule<VolumeSubject> = {
  id: 'destination-duplicate',
  severity: 'error',
  summary: 'Two mounts have one destination',
  reason:
    'The builder fails on equal texts. Where only the spelling differs, as in /a and /a/, one mount hides the other.',
  example: volumeExample(mountedAt('/run/token', '/run/token/')),
  check({ volumes }, report) {
    const firsts = new Map<string, Destination>()
    for (const { destinations } of volumes) {
      for (const destination of destinations) {
        const { path, text, clean } = destination
        const first = firsts.get(clean)
        if (!first) firsts.set(clean, destination)
        else {
          const outcome = first.text === text ? 'the build would fail' : 'one would silently hide the other'
          const problem = `${placeOf(first)} is mounted at ${quote(clean)} too, so ${outcome}.`
          report({ path, identity: clean, problem, remedy: 'Give each mount a folder of its own.', covers: [path] })
        }
      }
    }
  },
}

const NEEDED_BY_RUN = new Set([
  '/',
  '/etc',
  '/run',
  '/var/run',
  '/bin',
  '/usr',
  '/usr/bin',
  '/lib',
  '/lib64',
  '/usr/lib64',
])
const MADE_BY_BUILDAH = new Set(['/etc/hosts', '/etc/hostname', '/etc/resolv.conf'])
const KERNEL_FOLDERS = ['/proc', '/dev', '/sys']

function systemFault(clean: string): string | undefined {
  if (NEEDED_BY_RUN.has(clean)) return 'hides what RUN steps need, so they would fail'
  if (MADE_BY_BUILDAH.has(clean)) return 'is ignored or fails, because buildah puts its own file there'
  return KERNEL_FOLDERS.some((folder) => isAtOrBelow(clean, folder)) ? 'is silently skipped by buildah' : undefined
}

export const destinationSystem: Rule<VolumeSubject> = {
  id: 'destination-system',
  severity: 'warning',
  summary: 'A destination is a system folder or file',
  reason: 'A volume is a read-only folder that hides what was there. buildah skips mounts under /proc, /dev and /sys.',
  example: volumeExample(mountedAt('/etc'), mountedAt('/etc/npm')),
  check({ volumes }, report) {
    for (const { destinations } of volumes) {
      for (const { path, clean } of destinations) {
        const fault = systemFault(clean)
        if (fault)
          report({ path, problem: `A volume at ${quote(clean)} ${fault}.`, remedy: 'Mount it in a folder of its own.' })
      }
    }
  },
}

/** The folders that a volume's items are known to make at its top. */
const foldersOf = (volume: PlannedVolume): Set<string> =>
  new Set(filesOf(volume)?.items?.map(({ path = '' }) => path.slice(0, Math.max(path.lastIndexOf('/'), 0))))

export const destinationNested: Rule<VolumeSubject> = {
  id: 'destination-nested',
  severity: 'warning',
  summary: 'One destination lies inside another',
  reason: 'The outer mount is read-only, so buildah cannot make the inner folder unless the outer volume holds it.',
  example: volumeExample(mountedAt('/opt/npm', '/opt/npm/token'), mountedAt('/opt/npm', '/opt/token')),
  check({ volumes }, report) {
    const all: { volume: PlannedVolume; destination: Destination; key: string }[] = []
    for (const volume of volumes) {
      for (const destination of volume.destinations) all.push({ volume, destination, key: `${destination.clean}/` })
    }
    // In this order a folder comes just before all that is inside it.
    all.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    const open: typeof all = []
    let folders: Map<PlannedVolume, Set<string>> | undefined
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
}
