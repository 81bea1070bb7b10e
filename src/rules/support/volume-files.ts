import type { Path } from '../../common/path.js'
import type { ConfigMapVolumeSource, SecretVolumeSource } from '../../generated/api.js'
import type { PlannedVolume } from '../../model/mount-plan.js'
import { secretSource } from './volume-examples.js'

export type Files = SecretVolumeSource | ConfigMapVolumeSource

export const filesOf = ({ declared: { source } }: PlannedVolume): Files | undefined =>
  source?.secret ?? source?.configMap

export const filesPath = ({ path, declared }: PlannedVolume): Path => [
  ...path,
  'source',
  declared.source?.secret ? 'secret' : 'configMap',
]

/** The modes for which `isOdd` holds. */
export function oddModes(volumes: PlannedVolume[], isOdd: (mode: number) => boolean): { path: Path; mode: number }[] {
  const found: { path: Path; mode: number }[] = []
  for (const volume of volumes) {
    const { defaultMode, items } = filesOf(volume) ?? {}
    if (defaultMode !== undefined && isOdd(defaultMode))
      found.push({ path: [...filesPath(volume), 'defaultMode'], mode: defaultMode })
    items?.forEach(({ mode }, index) => {
      if (mode !== undefined && isOdd(mode)) found.push({ path: [...filesPath(volume), 'items', index, 'mode'], mode })
    })
  }
  return found
}

export const asOctal = (mode: number): number => Number.parseInt(String(mode), 8)

export const writeOctal = (mode: number): string => `Write 0${mode} in YAML, or ${asOctal(mode)} in JSON.`

export const withFiles = (fields: string): { source: string } => ({
  source: secretSource(`secretName: npm-token, ${fields}`),
})
