// What OpenShift makes of a build's volumes: each pod volume, its mount path, its destinations, and the field behind it.
import type { Path } from '../common/path.js'
import type { BuildVolume, BuildVolumeSource } from '../generated/api.js'
import { isBuildVolume, isDestinationPath, isDnsLabel, isSingleSource } from '../generated/validators.js'
import type { DecodedBuild } from './build.js'
import { type DecodeFaults, decode } from './decode.js'
import { isSubdomain, suffixedName } from './names.js'
import { cleanPath } from './unix-path.js'

export const VOLUME_ROOT = '/var/run/openshift.io/volumes'
export const TRUSTED_CA_PATH = '/etc/pki/ca-trust'

export const VOLUME_TYPES = ['Secret', 'ConfigMap', 'CSI'] as const
export type VolumeType = (typeof VOLUME_TYPES)[number]
export const SOURCE_KEYS = { Secret: 'secret', ConfigMap: 'configMap', CSI: 'csi' } as const

/** One object, mounted in the build pod. */
export interface PodMount {
  type: VolumeType
  /** The Secret's or ConfigMap's name; for CSI, the volume's own. */
  objectName: string
  /** Where `objectName` is written. */
  namePath: Path
  volumeName: string
  mountPath: string
}

export interface Destination {
  path: Path
  text: string
  clean: string
}

export interface PlannedVolume {
  path: Path
  declared: BuildVolume
  /** Absent where the volume has no source, or several. */
  mount: PodMount | undefined
  destinations: Destination[]
}

export const typesIn = (source: BuildVolumeSource = {}): VolumeType[] =>
  VOLUME_TYPES.filter((type) => source[SOURCE_KEYS[type]])

function objectOf(type: VolumeType, { name, source }: BuildVolume, path: Path): [name: string | undefined, path: Path] {
  if (type === 'Secret') return [source?.secret?.secretName, [...path, 'source', 'secret', 'secretName']]
  if (type === 'ConfigMap') return [source?.configMap?.name, [...path, 'source', 'configMap', 'name']]
  return [name, [...path, 'name']]
}

function podMountOf(declared: BuildVolume, path: Path): PodMount | undefined {
  const [type, another] = typesIn(declared.source)
  if (!type || another) return undefined
  const [objectName = '', namePath] = objectOf(type, declared, path)
  const longName = suffixedName(objectName.toLowerCase(), 'user-build-volume')
  return {
    type,
    objectName,
    namePath,
    volumeName: longName.replaceAll('.', '-'),
    mountPath: `${VOLUME_ROOT}/${longName}`,
  }
}

export function planVolume(declared: BuildVolume, path: Path): PlannedVolume {
  const destinations = (declared.mounts ?? []).map(({ destinationPath: text = '' }, index) => ({
    path: [...path, 'mounts', index, 'destinationPath'],
    text,
    clean: cleanPath(text),
  }))
  return { path, declared, mount: podMountOf(declared, path), destinations }
}

export function planMounts({ strategy }: DecodedBuild): PlannedVolume[] {
  return (
    strategy?.options.volumes?.map((volume, index) => planVolume(volume, [...strategy.path, 'volumes', index])) ?? []
  )
}

/** Decodes and plans a bare list of volumes: a pod's annotation, or a policy's defaults. */
export function planVolumeList(list: unknown[], path: Path): DecodeFaults & { volumes: PlannedVolume[] } {
  const decoded = list.map((item, index) => decode(item, 'BuildVolume', isBuildVolume, [...path, index]))
  return {
    volumes: decoded.map(({ value }, index) => planVolume(value, [...path, index])),
    strays: decoded.flatMap(({ strays }) => strays),
    mistyped: decoded.flatMap(({ mistyped }) => mistyped),
  }
}

export type MountableVolume = PlannedVolume & { mount: PodMount }

export const hasSoundName = ({ type, objectName }: PodMount): boolean =>
  type === 'CSI' ? isDnsLabel(objectName) : isSubdomain(objectName)

/** Whether a patch may mount the volume. No policy bends this: a sound name is what keeps a mount under the root. */
export const isMountable = (volume: PlannedVolume): volume is MountableVolume =>
  volume.mount !== undefined && hasSoundName(volume.mount) && isSingleSource(volume.declared.source)

export const hasControlCharacter = (text: string): boolean => /[^ -~\xa0-\uffff]/.test(text)

/** Whether the destination can be one field of a `-v` option, or of a line in mounts.conf. */
export const isWritableAsText = ({ text }: Destination): boolean =>
  text.startsWith('/') && !text.includes(':') && !text.endsWith('\\') && !hasControlCharacter(text)

export const isSoundDestination = (destination: Destination): boolean =>
  isDestinationPath(destination.text) && isWritableAsText(destination)

/** The lines of a mounts.conf that map each volume's folder to its destinations. */
export function mountsConf<V extends PlannedVolume>(volumes: V[], folderOf: (volume: V) => string): string {
  const linesOf = (volume: V): string[] =>
    volume.destinations.filter(isWritableAsText).map(({ clean }) => `${folderOf(volume)}:${clean}\n`)
  return volumes.flatMap(linesOf).join('')
}
