// What OpenShift makes of a build's volumes: each pod volume, its mount path, its destinations, and the field behind it.

import type { Path } from '../../common/path.js'
import type { BuildVolume } from '../../generated/api.js'
import { isBuildVolume, isDnsLabel, isSingleSource } from '../../generated/validators.js'
import { isSubdomain, suffixedName } from '../../model/names.js'
import { cleanPath } from '../../model/unix-path.js'
import type { Volume, VolumeContent } from '../../model/volumes.js'
import { contentOf, isWritableAsText } from '../../model/volumes.js'
import type { DecodeFaults } from '../decoder.js'
import { decode } from './decode.js'
import type { OpenShiftBuild } from './object.js'

export const VOLUME_ROOT = '/var/run/openshift.io/volumes'
export const TRUSTED_CA_PATH = '/etc/pki/ca-trust'

export const SHARED_DRIVER = 'csi.sharedresource.openshift.io'

/** One object, mounted in the build pod. */
export interface PodMount extends VolumeContent {
  volumeName: string
  mountPath: string
}

export interface PlannedVolume extends Volume {
  declared: BuildVolume
  /** Absent where the volume has no source, or several. */
  mount: PodMount | undefined
}

function podMountOf({ type, objectName, namePath }: VolumeContent): PodMount {
  const longName = suffixedName(objectName.toLowerCase(), 'user-build-volume')
  return {
    type,
    objectName,
    namePath,
    volumeName: longName.replaceAll('.', '-'),
    mountPath: `${VOLUME_ROOT}/${longName}`,
  }
}

function planVolume(declared: BuildVolume, path: Path): PlannedVolume {
  const destinations = (declared.mounts ?? []).map(({ destinationPath: text = '' }, index) => ({
    path: [...path, 'mounts', index, 'destinationPath'],
    text,
    clean: cleanPath(text),
  }))
  const { name = '', source = {} } = declared
  const sourcePath = [...path, 'source']
  const content = contentOf({ path, name, source, sourcePath })
  return { path, name, source, sourcePath, content, destinations, declared, mount: content && podMountOf(content) }
}

export function planMounts({ strategy }: OpenShiftBuild): PlannedVolume[] {
  return (
    strategy?.options.volumes?.map((volume, index) => planVolume(volume, [...strategy.path, 'volumes', index])) ?? []
  )
}

/** Decodes and plans a bare list of volumes: a pod's annotation, or a policy's defaults. */
export function planVolumeList(list: unknown[], path: Path): DecodeFaults & { mountPlan: PlannedVolume[] } {
  const decoded = list.map((item, index) => decode(item, 'BuildVolume', isBuildVolume, [...path, index]))
  return {
    mountPlan: decoded.map(({ value }, index) => planVolume(value, [...path, index])),
    unknownFields: decoded.flatMap(({ unknownFields }) => unknownFields),
    mistyped: decoded.flatMap(({ mistyped }) => mistyped),
  }
}

export type MountableVolume = PlannedVolume & { mount: PodMount }

export const hasSoundName = ({ type, objectName }: PodMount): boolean =>
  type === 'CSI' ? isDnsLabel(objectName) : isSubdomain(objectName)

/** Whether a patch may mount the volume. No policy bends this: a sound name is what keeps a mount under the root. */
export const isMountable = (volume: PlannedVolume): volume is MountableVolume =>
  volume.mount !== undefined && hasSoundName(volume.mount) && isSingleSource(volume.declared.source)

/** The lines of a mounts.conf that map each volume's folder to its destinations. */
export function mountsConf<V extends PlannedVolume>(volumes: V[], folderOf: (volume: V) => string): string {
  const linesOf = (volume: V): string[] =>
    volume.destinations.filter(isWritableAsText).map(({ clean }) => `${folderOf(volume)}:${clean}\n`)
  return volumes.flatMap(linesOf).join('')
}
