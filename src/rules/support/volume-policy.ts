import { either, shortened } from '../../common/text.js'
import type { PlannedVolume } from '../../model/mount-plan.js'
import { isDefaultVolume } from '../../policy/defaults.js'
import type { Having } from '../subject.js'

export const ASK = 'or ask the platform team for an exemption.'

export const usersVolumes = ({
  volumes,
  policy,
}: Pick<Having<'volumes' | 'policy'>, 'volumes' | 'policy'>): PlannedVolume[] =>
  volumes.filter((volume) => !isDefaultVolume(policy.defaults, volume))

export const useOneOf = (allowed: string[]): string =>
  `${allowed.length > 0 ? `Use ${shortened(either(allowed), 200)}` : 'Remove the volume'}, ${ASK}`

export const CSI = (driver: string): { source: string } => ({ source: `{type: CSI, csi: {driver: ${driver}}}` })
