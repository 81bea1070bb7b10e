// The wiring that a build pod should have, and how a pod differs from it. Validation reports the differences; the patch
// removes them.
import { type JsonRecord, listOf, recordOf, textOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { SOURCE_KEYS } from '../../model/volumes.js'
import type { MountableVolume } from './mount-plan.js'
import { type Container, feedsVolumeRoot, landingOf, MOUNTS_CONF_ANNOTATION, type Pod } from './pod.js'

export type WantedVolume = JsonRecord & { name: string }

export interface WantedMount {
  name: string
  readOnly: true
  mountPath: string
  subPath?: string
}

export interface Wiring {
  volumes: WantedVolume[]
  /** Made in each of `containers`, and in no other. */
  mounts: WantedMount[]
  containers: Container[]
}

export type Difference =
  | { kind: 'volume-missing' | 'volume-differs'; path: Path; volume: WantedVolume }
  | { kind: 'mount-missing' | 'mount-differs'; path: Path; mount: WantedMount }
  /** A build volume's mount where none belongs. */
  | { kind: 'mount-extra'; path: Path; name: string }
  /** Another volume's mount, under the root or where a wanted mount belongs. */
  | { kind: 'mount-foreign'; path: Path; name: string; landing: string }

export function wiringOf(volumes: MountableVolume[], containers: Container[]): Wiring {
  const byName = new Map<string, WantedVolume>()
  const mounts: WantedMount[] = []
  for (const { declared, mount } of volumes) {
    const { volumeName: name, mountPath, type } = mount
    // Like the controller, keep the first volume of a name.
    if (!byName.has(name)) byName.set(name, { name, [SOURCE_KEYS[type]]: declared.source?.[SOURCE_KEYS[type]] })
    mounts.push({ name, readOnly: true, mountPath })
  }
  return { volumes: [...byName.values()], mounts, containers }
}

/** Adds the annotation that holds mounts.conf, as a file where buildah and podman look for it. */
export function withMountsConf({ volumes, mounts, containers }: Wiring): Wiring {
  const [name, file] = ['buildgate-mounts-conf', 'mounts.conf']
  const fieldRef = { apiVersion: 'v1', fieldPath: `metadata.annotations['${MOUNTS_CONF_ANNOTATION}']` }
  return {
    volumes: [...volumes, { name, downwardAPI: { items: [{ path: file, fieldRef }] } }],
    mounts: [...mounts, { name, readOnly: true, mountPath: `/etc/containers/${file}`, subPath: file }],
    containers,
  }
}

/** Whether a field says no more than its absence: the API server adds and drops these as it stores a pod. */
function isDefault(key: string, value: unknown): boolean {
  if (value === undefined || value === null || value === '' || value === false) return true
  if (key === 'items' || key === 'volumeAttributes') return typeof value === 'object' && Object.keys(value).length === 0
  return key === 'defaultMode' && value === 0o644
}

type Likeness = (actual: unknown) => boolean

/**
 * Tells whether something says the same as `wanted`, in time that does not grow with `wanted`, which may be held against
 * thousands. It follows `wanted`, which is decoded, so that a pod's nesting cannot lead it deep.
 */
export function likenessOf(wanted: unknown): Likeness {
  if (typeof wanted !== 'object' || wanted === null) return (actual) => actual === wanted
  if (Array.isArray(wanted)) {
    const items = wanted.map(likenessOf)
    return (actual) => {
      const have = listOf(actual)
      return have.length === items.length && items.every((isLike, index) => isLike(have[index]))
    }
  }
  const stated = new Map<string, Likeness>()
  for (const [key, value] of Object.entries(wanted)) if (!isDefault(key, value)) stated.set(key, likenessOf(value))
  return (actual) => {
    const have = recordOf(actual)
    for (const [key, isLike] of stated) if (!isLike(have[key])) return false
    return Object.keys(have).every((key) => stated.has(key) || isDefault(key, have[key]))
  }
}

function volumeDifferences(pod: Pod, wiring: Wiring): Difference[] {
  const wanted = new Map(wiring.volumes.map((volume) => [volume.name, { volume, isLike: likenessOf(volume) }]))
  const missing = new Map(wanted)
  const differences: Difference[] = []
  pod.volumes.forEach((actual, index) => {
    const namesake = wanted.get(textOf(actual.name))
    if (!namesake) return
    const { volume, isLike } = namesake
    missing.delete(volume.name)
    if (!isLike(actual)) differences.push({ kind: 'volume-differs', path: ['spec', 'volumes', index], volume })
  })
  for (const { volume } of missing.values())
    differences.push({ kind: 'volume-missing', path: ['spec', 'volumes'], volume })
  return differences
}

const isMountedAs = (mount: WantedMount, actual: JsonRecord): boolean =>
  actual.readOnly === true &&
  (actual.subPath || undefined) === mount.subPath &&
  !actual.subPathExpr &&
  (actual.mountPropagation ?? 'None') === 'None'

function mountDifferences({ path, mounts }: Container, wanted: WantedMount[], names: Set<string>): Difference[] {
  const open = new Map(wanted.map((mount) => [mount.mountPath, mount]))
  const places = new Set(open.keys())
  const differences: Difference[] = []
  const pathOf = (index: number): Path => [...path, 'volumeMounts', index]
  const unplaced: [index: number, name: string][] = []
  mounts.forEach((actual, index) => {
    const name = textOf(actual.name)
    if (!names.has(name)) {
      const landing = landingOf(actual.mountPath)
      if (!places.has(landing) && !feedsVolumeRoot(landing)) return
      open.delete(landing)
      differences.push({ kind: 'mount-foreign', path: pathOf(index), name, landing })
      return
    }
    const mount = open.get(textOf(actual.mountPath))
    if (mount?.name !== name) {
      unplaced.push([index, name])
      return
    }
    open.delete(mount.mountPath)
    if (!isMountedAs(mount, actual)) differences.push({ kind: 'mount-differs', path: pathOf(index), mount })
  })

  const movable = new Map([...open.values()].map((mount) => [mount.name, mount]))
  for (const [index, name] of unplaced) {
    const mount = movable.get(name)
    if (mount && open.delete(mount.mountPath)) differences.push({ kind: 'mount-differs', path: pathOf(index), mount })
    else differences.push({ kind: 'mount-extra', path: pathOf(index), name })
  }
  for (const mount of open.values()) differences.push({ kind: 'mount-missing', path: [...path, 'volumeMounts'], mount })
  return differences
}

export function differencesOf(pod: Pod, wiring: Wiring): Difference[] {
  const names = new Set(wiring.volumes.map(({ name }) => name))
  const targets = new Set(wiring.containers)
  return volumeDifferences(pod, wiring).concat(
    pod.containers.flatMap((container) =>
      mountDifferences(container, targets.has(container) ? wiring.mounts : [], names),
    ),
  )
}
