// Every Secret that a build names, with the field that names it.

import type { Path } from '../common/path.js'
import type { DecodedBuild } from '../model/build.js'
import type { NamedObject } from '../model/controller-mounts.js'
import type { PlannedVolume } from '../model/mount-plan.js'

export interface SecretUse {
  name: string
  path: Path
  use: 'volume' | 'csi' | 'input' | 'custom' | 'source' | 'push' | 'pull' | 'env' | 'buildArg' | 'webhook'
}

const CREDENTIALS = new Map<unknown, SecretUse['use']>([
  ['sourceSecret', 'source'],
  ['pushSecret', 'push'],
])
const VARIABLES = [
  ['env', 'env'],
  ['buildArgs', 'buildArg'],
] as const
const WEBHOOKS = ['github', 'gitlab', 'bitbucket', 'generic'] as const

export function secretUses(volumes: PlannedVolume[], objects: NamedObject[], build?: DecodedBuild): SecretUse[] {
  const uses: SecretUse[] = []
  const add = (use: SecretUse['use'], name: string | undefined, path: Path, ...more: Path): void => {
    if (name) uses.push({ name, use, path: [...path, ...more] })
  }
  for (const {
    path,
    declared: { source },
  } of volumes) {
    add('volume', source?.secret?.secretName, path, 'source', 'secret', 'secretName')
    add('csi', source?.csi?.nodePublishSecretRef?.name, path, 'source', 'csi', 'nodePublishSecretRef', 'name')
  }
  for (const { type, role, objectName, namePath } of objects) {
    if (type === 'Secret')
      add(role === 'credential' ? (CREDENTIALS.get(namePath.at(-2)) ?? 'pull') : role, objectName, namePath)
  }
  const strategy = build?.strategy
  for (const [list, use] of VARIABLES) {
    strategy?.options[list]?.forEach(({ valueFrom }, index) => {
      add(use, valueFrom?.secretKeyRef?.name, strategy.path, list, index, 'valueFrom', 'secretKeyRef', 'name')
    })
  }
  build?.spec.triggers?.forEach((trigger, index) => {
    for (const key of WEBHOOKS)
      add('webhook', trigger[key]?.secretReference?.name, ['spec', 'triggers', index, key, 'secretReference', 'name'])
  })
  return uses
}
