// Every Secret and ConfigMap that a build names, and what for.

import type { Path } from '../../common/path.js'
import type { ConfigMapKeySelector } from '../../generated/api.js'
import type { DataKind } from '../../model/description.js'
import type { DecodeFaults } from '../decoder.js'
import type { NamedObject } from './controller-mounts.js'
import type { OpenShiftParts } from './describe.js'
import type { PlannedVolume } from './mount-plan.js'
import { hasPod, type OpenShiftBuild } from './object.js'
import { type Trigger, webhooksOf } from './triggers.js'

export interface DataUse {
  role: 'mount' | 'env' | 'webhook'
  kind: DataKind
  name: string
  /** Of the name. */
  path: Path
}

export interface EnvSource {
  kind: DataKind
  selector: ConfigMapKeySelector
  /** Of the selector. */
  path: Path
}

/** What the controller reads for the strategy's `env`. A value wins over valueFrom, and a Secret over a ConfigMap. */
export function envSources(build: OpenShiftBuild): EnvSource[] {
  const { strategy } = build
  if (!strategy?.options.env || !hasPod(build)) return []
  return strategy.options.env.flatMap(({ value, valueFrom }, index) => {
    const selector = valueFrom?.secretKeyRef ?? valueFrom?.configMapKeyRef
    if (value || !selector) return []
    const [kind, key] = valueFrom?.secretKeyRef
      ? (['Secret', 'secretKeyRef'] as const)
      : (['ConfigMap', 'configMapKeyRef'] as const)
    return { kind, selector, path: [...strategy.path, 'env', index, 'valueFrom', key] }
  })
}

export function webhookSecrets(triggers: Trigger[]): DataUse[] {
  return webhooksOf(triggers).flatMap(({ path, hook }) => {
    const name = hook?.secretReference?.name
    // An inline secret beside it still lets calls in.
    if (!name || hook.secret) return []
    return { role: 'webhook', kind: 'Secret', name, path: [...path, 'secretReference', 'name'] }
  })
}

function volumeUse({ mount, declared, path }: PlannedVolume): DataUse | [] {
  const name = declared.source?.csi?.nodePublishSecretRef?.name
  if (name)
    return { role: 'mount', kind: 'Secret', name, path: [...path, 'source', 'csi', 'nodePublishSecretRef', 'name'] }
  if (!mount || mount.type === 'CSI') return []
  return { role: 'mount', kind: mount.type, name: mount.objectName, path: mount.namePath }
}

const objectUse = ({ type, objectName, namePath }: NamedObject): DataUse | [] =>
  type === 'CSI' ? [] : { role: 'mount', kind: type, name: objectName, path: namePath }

const envUse = ({ kind, selector, path }: EnvSource): DataUse => ({
  role: 'env',
  kind,
  name: selector.name ?? '',
  path: [...path, 'name'],
})

export const dataUses = ({
  openshift,
  objects,
  mountPlan,
  triggers,
}: Omit<OpenShiftParts, keyof DecodeFaults>): DataUse[] => [
  ...objects.flatMap(objectUse),
  ...mountPlan.flatMap(volumeUse),
  ...envSources(openshift).map(envUse),
  ...webhookSecrets(triggers),
]
