// Every Secret that a build names outside its volumes, with the field that names it.

import type { Path } from '../../common/path.js'
import { valueAt } from '../../common/path.js'
import type { SecretUse } from '../../model/description.js'
import type { NamedObject } from './controller-mounts.js'
import type { OpenShiftBuild } from './object.js'

const CREDENTIALS = new Map<unknown, SecretUse['use']>([
  ['sourceSecret', 'source'],
  ['pushSecret', 'push'],
])
const VARIABLES = [
  ['env', 'env'],
  ['buildArgs', 'buildArg'],
] as const
const WEBHOOKS = ['github', 'gitlab', 'bitbucket', 'generic'] as const

/** A Custom build's own image sees its push and pull Secrets. Once the controller has had a Build, it may have chosen them. */
function showsRegistryLogins({ kind, strategy }: OpenShiftBuild, raw: unknown): boolean {
  const phase = kind === 'Build' && valueAt(raw, ['status', 'phase'])
  return strategy?.type === 'Custom' && (!phase || phase === 'New')
}

export function secretUses(openshift: OpenShiftBuild, objects: NamedObject[], raw: unknown): SecretUse[] {
  const uses: SecretUse[] = []
  const add = (use: SecretUse['use'], name: string | undefined, path: Path, ...more: Path): void => {
    // A source Secret is readable, since it is sent to whatever host the author names.
    const isReadable = use === 'push' || use === 'pull' ? showsRegistryLogins(openshift, raw) : use !== 'webhook'
    if (name) uses.push({ name, use, path: [...path, ...more], isReadable })
  }
  for (const { type, role, objectName, namePath } of objects) {
    if (type === 'Secret')
      add(role === 'credential' ? (CREDENTIALS.get(namePath.at(-2)) ?? 'pull') : role, objectName, namePath)
  }
  const { strategy, spec } = openshift
  for (const [list, use] of VARIABLES) {
    strategy?.options[list]?.forEach(({ valueFrom }, index) => {
      add(use, valueFrom?.secretKeyRef?.name, strategy.path, list, index, 'valueFrom', 'secretKeyRef', 'name')
    })
  }
  spec.triggers?.forEach((trigger, index) => {
    for (const key of WEBHOOKS)
      add('webhook', trigger[key]?.secretReference?.name, ['spec', 'triggers', index, key, 'secretReference', 'name'])
  })
  return uses
}
