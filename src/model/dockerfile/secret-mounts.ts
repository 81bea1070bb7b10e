// RUN --mount=type=secret and type=ssh, where the builder supplies nothing for them.

import { posix } from 'node:path'
import { quote } from '../../common/text.js'
import type { Builder } from '../description.js'
import type { FinalDockerfile } from './final.js'
import type { Part, Step } from './steps.js'

export interface SecretMount {
  id: string
  step: Step
  part: Part
  /** `The secret mount "token"` */
  title: string
  isRequired: boolean
  /** Where Docker would put the secret's file. */
  target: string | undefined
  remedy: string
}

export function secretMountsOf({ run }: FinalDockerfile, { secretMountRemedy }: Builder): SecretMount[] {
  return run.runs.flatMap(({ step, mounts }) =>
    mounts.flatMap(({ part, options }) => {
      const type = options.get('type')
      if (type !== 'secret' && type !== 'ssh') return []
      const written = options.get('target') ?? options.get('dst') ?? options.get('destination')
      const id = options.get('id') ?? (type === 'ssh' ? 'ssh' : posix.basename(written ?? ''))
      const target = type === 'ssh' ? undefined : (written ?? `/run/secrets/${id}`)
      const isRequired = /^(|1|t|true)$/i.test(options.get('required') ?? 'no')
      const remedy = secretMountRemedy({ isSsh: type === 'ssh', id, target })
      return remedy ? [{ id, step, part, title: `the ${type} mount ${quote(id)}`, isRequired, target, remedy }] : []
    }),
  )
}
