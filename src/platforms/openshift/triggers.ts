import type { Path } from '../../common/path.js'
import type { BuildTriggerPolicy, WebHookTrigger } from '../../generated/api.js'
import type { OpenShiftBuild } from './object.js'

const WEBHOOK_KEYS = { GitHub: 'github', GitLab: 'gitlab', Bitbucket: 'bitbucket', Generic: 'generic' } as const
export const TRIGGER_TYPES = ['GitHub', 'GitLab', 'Bitbucket', 'Generic', 'ImageChange', 'ConfigChange'] as const
export type TriggerType = (typeof TRIGGER_TYPES)[number]

const SPELLINGS = new Map<string, TriggerType>([
  ...TRIGGER_TYPES.map((type): [string, TriggerType] => [type, type]),
  ['github', 'GitHub'],
  ['generic', 'Generic'],
  ['imageChange', 'ImageChange'],
])

export interface Trigger {
  path: Path
  /** With its defaults. */
  written: BuildTriggerPolicy
  /** Absent where OpenShift does not know the type. */
  type: TriggerType | undefined
  /** False where OpenShift silently removes the trigger. */
  isKept: boolean
}

export function triggersOf({ spec, strategy }: OpenShiftBuild): Trigger[] {
  return (spec.triggers ?? []).map((trigger, index) => {
    // Defaults are set before old spellings are translated, so only this spelling gets its member.
    const written = trigger.type === 'ImageChange' ? { imageChange: {}, ...trigger } : trigger
    const type = SPELLINGS.get(written.type ?? '')
    const watchesNothing =
      type === 'ImageChange' && !written.imageChange?.from && strategy?.from?.kind !== 'ImageStreamTag'
    return { path: ['spec', 'triggers', index], written, type, isKept: type !== undefined && !watchesNothing }
  })
}

export function webhooksOf(triggers: Trigger[]): { key: string; path: Path; hook: WebHookTrigger | undefined }[] {
  return triggers.flatMap(({ type, path, written }) => {
    if (!type || type === 'ImageChange' || type === 'ConfigChange') return []
    const key = WEBHOOK_KEYS[type]
    return [{ key, path: [...path, key], hook: written[key] }]
  })
}
