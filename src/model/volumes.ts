// A volume that is lent to a build: a Kubernetes volume source, and the folders in which the build's steps see it.

import type { Path } from '../common/path.js'
import type { BuildVolumeSource, ConfigMapVolumeSource, SecretVolumeSource } from '../generated/api.js'
import { isDestinationPath } from '../generated/validators.js'
import type { Field, SecretUse } from './description.js'

export const VOLUME_TYPES = ['Secret', 'ConfigMap', 'CSI'] as const
export type VolumeType = (typeof VOLUME_TYPES)[number]
export const SOURCE_KEYS = { Secret: 'secret', ConfigMap: 'configMap', CSI: 'csi' } as const

export type VolumeSource = Pick<BuildVolumeSource, 'secret' | 'configMap' | 'csi'>

export interface VolumeContent {
  type: VolumeType
  /** The Secret's or ConfigMap's name; for CSI, the volume's own. */
  objectName: string
  /** Where `objectName` is written. */
  namePath: Path
}

export interface Destination {
  path: Path
  text: string
  clean: string
}

export interface Volume {
  path: Path
  name: string
  source: VolumeSource
  sourcePath: Path
  /** Undefined where the volume has no source, or several. */
  content: VolumeContent | undefined
  /** Its type, where a platform takes more types than `content` knows, and the field that says so. */
  type?: Field
  /** Empty where the build's steps do not see it. */
  destinations: Destination[]
  /** Its files that the builder hands to `RUN --mount=type=secret`, each under an id. */
  secretMounts?: { id: string; file: string }[]
}

export const typesIn = (source: VolumeSource = {}): VolumeType[] =>
  VOLUME_TYPES.filter((type) => source[SOURCE_KEYS[type]])

export function contentOf({
  path,
  name,
  source,
  sourcePath,
}: Pick<Volume, 'path' | 'name' | 'source' | 'sourcePath'>): VolumeContent | undefined {
  const [type, another] = typesIn(source)
  if (!type || another) return undefined
  if (type === 'CSI') return { type, objectName: name, namePath: [...path, 'name'] }
  return type === 'Secret'
    ? { type, objectName: source.secret?.secretName ?? '', namePath: [...sourcePath, 'secret', 'secretName'] }
    : { type, objectName: source.configMap?.name ?? '', namePath: [...sourcePath, 'configMap', 'name'] }
}

export const hasControlCharacter = (text: string): boolean => /[^ -~\xa0-\uffff]/.test(text)

/** Whether the destination can be one field of a `-v` option, or of a line in mounts.conf. */
export const isWritableAsText = ({ text }: Destination): boolean =>
  text.startsWith('/') && !text.includes(':') && !text.endsWith('\\') && !hasControlCharacter(text)

export const isSoundDestination = (destination: Destination): boolean =>
  isDestinationPath(destination.text) && isWritableAsText(destination)

/** The settings that turn a Secret's or ConfigMap's keys into files. */
export const filesOf = ({ source }: Volume): SecretVolumeSource | ConfigMapVolumeSource | undefined =>
  source.secret ?? source.configMap

export const filesPath = ({ source, sourcePath }: Volume): Path => [
  ...sourcePath,
  source.secret ? 'secret' : 'configMap',
]

/** The file modes that the volumes set and that `matches` accepts. */
export function modesOf(volumes: Volume[], matches: (mode: number) => boolean): { path: Path; mode: number }[] {
  const found: { path: Path; mode: number }[] = []
  for (const volume of volumes) {
    const { defaultMode, items } = filesOf(volume) ?? {}
    if (defaultMode !== undefined && matches(defaultMode))
      found.push({ path: [...filesPath(volume), 'defaultMode'], mode: defaultMode })
    items?.forEach(({ mode }, index) => {
      if (mode !== undefined && matches(mode))
        found.push({ path: [...filesPath(volume), 'items', index, 'mode'], mode })
    })
  }
  return found
}

export function secretsOfVolumes(volumes: Volume[]): SecretUse[] {
  const uses: SecretUse[] = []
  for (const { source, sourcePath } of volumes) {
    const [mounted, published] = [source.secret?.secretName, source.csi?.nodePublishSecretRef?.name]
    if (mounted)
      uses.push({ name: mounted, use: 'volume', path: [...sourcePath, 'secret', 'secretName'], isReadable: true })
    if (published)
      uses.push({
        name: published,
        use: 'csi',
        path: [...sourcePath, 'csi', 'nodePublishSecretRef', 'name'],
        isReadable: true,
      })
  }
  return uses
}
