// Where objects live in the API, and reading those that it returns.

import { type JsonRecord, recordOf, textOf } from '../common/json.js'
import { type Path, valueAt } from '../common/path.js'
import type { Place } from '../engine/results.js'
import { type AnyBuildKind, writtenKind } from '../platforms/kinds.js'
import { textAt } from '../platforms/openshift/facts.js'
import { BUILD_API_VERSION } from '../platforms/openshift/object.js'
import { SHIPWRIGHT_API_VERSION, SHIPWRIGHT_GROUP } from '../platforms/shipwright/kinds.js'

export { isFinished, phaseOf, recordsAt, textAt } from '../platforms/openshift/facts.js'

export const labelsAt = (object: unknown, ...path: Path): Record<string, string> =>
  Object.fromEntries(Object.entries(recordOf(valueAt(object, path))).map(([key, value]) => [key, textOf(value)]))

export const metadataOf = (object: unknown): { name: string; namespace: string; uid: string } => ({
  name: textAt(object, 'metadata', 'name'),
  namespace: textAt(object, 'metadata', 'namespace'),
  uid: textAt(object, 'metadata', 'uid'),
})

const CORE_API = '/api/v1'
const BUILD_API = `/apis/${BUILD_API_VERSION}`
const SHIPWRIGHT_API = `/apis/${SHIPWRIGHT_API_VERSION}`
const API_OF = {
  Build: BUILD_API,
  BuildConfig: BUILD_API,
  'Shipwright Build': SHIPWRIGHT_API,
  BuildRun: SHIPWRIGHT_API,
  BuildStrategy: SHIPWRIGHT_API,
  ClusterBuildStrategy: SHIPWRIGHT_API,
  ImageStream: '/apis/image.openshift.io/v1',
  ConfigMap: CORE_API,
  Event: CORE_API,
  Namespace: CORE_API,
  Pod: CORE_API,
  ResourceQuota: CORE_API,
  Secret: CORE_API,
  ServiceAccount: CORE_API,
  ValidatingWebhookConfiguration: '/apis/admissionregistration.k8s.io/v1',
}

export type Kind = keyof typeof API_OF

export const pluralOf = (kind: string): string => `${kind.replace(/y$/, 'ie')}s`

const resourceOf = (kind: string): string => pluralOf(writtenKind(kind)).toLowerCase()

/** As kubectl takes it. Two groups have builds, so Shipwright's is named. */
export const fullResourceOf = (kind: AnyBuildKind): string =>
  kind === 'Shipwright Build' ? `builds.${SHIPWRIGHT_GROUP}` : resourceOf(kind)

/** Without a namespace, of the whole cluster; without a name, of the collection. */
export function pathIn(api: string, kind: string, namespace?: string, name?: string): string {
  const steps = [...(namespace ? ['namespaces', namespace] : []), resourceOf(kind), ...(name ? [name] : [])]
  return [api, ...steps.map(encodeURIComponent)].join('/')
}

export const pathOf = (kind: Kind, namespace?: string, name?: string): string =>
  pathIn(API_OF[kind], kind, namespace, name)

/** Where a report says that an object is. */
export function placeOf(kind: AnyBuildKind, object: JsonRecord): Place {
  const { name, namespace } = metadataOf(object)
  return { file: `${namespace}/${fullResourceOf(kind)}/${name}`, line: 1, column: 1, kind: writtenKind(kind), name }
}
