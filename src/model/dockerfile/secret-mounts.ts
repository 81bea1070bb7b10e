// RUN --mount=type=secret and type=ssh, which OpenShift's builder supplies nothing for.
import { posix } from 'node:path'
import { quote } from '../../common/text.js'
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

const SAFE = /^[\w./-]{1,100}$/

/** A build volume is a folder, and /run/secrets itself is the builder's. */
function remedyFor(isSsh: boolean, id: string, target: string | undefined): string {
  const name = /^[a-z0-9][a-z0-9-]{0,40}$/.test(id) ? id : 'token'
  const own = target && SAFE.test(target) ? posix.dirname(target) : ''
  const folder = isSsh ? '/run/ssh' : own.split('/').length > 2 && own !== '/run/secrets' ? own : `/run/${name}`
  const volume = `{name: ${name}, source: {type: Secret, secret: {secretName: SECRET}}, mounts: [{destinationPath: ${folder}}]}`
  const use = isSsh
    ? `point ssh at the key with -i ${folder}/ssh-privatekey`
    : `read the Secret's keys as files in ${folder}`
  return `Remove the --mount, add ${volume} to dockerStrategy.volumes, and ${use}.`
}

export function secretMountsOf({ run }: FinalDockerfile): SecretMount[] {
  return run.runs.flatMap(({ step, mounts }) =>
    mounts.flatMap(({ part, options }) => {
      const type = options.get('type')
      if (type !== 'secret' && type !== 'ssh') return []
      const written = options.get('target') ?? options.get('dst') ?? options.get('destination')
      const id = options.get('id') ?? (type === 'ssh' ? 'ssh' : posix.basename(written ?? ''))
      const target = type === 'ssh' ? undefined : (written ?? `/run/secrets/${id}`)
      const isRequired = /^(|1|t|true)$/i.test(options.get('required') ?? 'no')
      return [
        {
          id,
          step,
          part,
          title: `the ${type} mount ${quote(id)}`,
          isRequired,
          target,
          remedy: remedyFor(type === 'ssh', id, target),
        },
      ]
    }),
  )
}
