// Lists a cluster's builds of one kind, one namespace at a time.
import { BuildgateError } from '../common/errors.js'
import type { JsonRecord } from '../common/json.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { BUILD_API_VERSION } from '../platforms/openshift/object.js'
import { hasStatus } from './api.js'
import { fullResourceOf, metadataOf, pathOf, pluralOf } from './objects.js'
import type { Reader } from './reader.js'

/** BuildConfigs bear on each other, so a namespace's are held together. Builds do not. */
const mostHeld = (kind: AnyBuildKind): number => (kind === 'BuildConfig' ? Number.POSITIVE_INFINITY : 500)

export const noBuildApi = (): BuildgateError =>
  new BuildgateError(
    `the cluster does not serve the build API, ${BUILD_API_VERSION}: is it OpenShift, with builds enabled?`,
  )

function explained(error: unknown, resource: string, namespace: string | undefined): unknown {
  if (hasStatus(error, 404)) return noBuildApi()
  if (hasStatus(error, 410))
    return new BuildgateError(
      `the list of ${resource} expired before its last page (410), again and again: try one namespace at a time with -n`,
    )
  // Any other 403, as for impersonation, says best what is forbidden.
  if (!hasStatus(error, 403) || error.message.includes('cannot impersonate')) return error
  const where =
    namespace === undefined
      ? 'in all namespaces (403): name one with -n'
      : `in namespace ${namespace} (403): ask for the view role`
  return new BuildgateError(`you are forbidden to list ${resource} ${where}`)
}

/** Runs of objects that share a namespace. A refusal of an optional kind is only noted. */
export async function* batchesOf(
  reader: Reader,
  kind: AnyBuildKind,
  scope: string | undefined,
  isOptional: boolean,
): AsyncGenerator<JsonRecord[]> {
  const batch: JsonRecord[] = []
  try {
    for await (const { items } of reader.cluster.list(pathOf(kind, scope))) {
      for (const item of items) {
        const isApart = batch.length > 0 && metadataOf(item).namespace !== metadataOf(batch[0]).namespace
        if (isApart || batch.length >= mostHeld(kind)) yield batch.splice(0)
        batch.push(item)
      }
    }
  } catch (error) {
    if (!isOptional) throw explained(error, fullResourceOf(kind), scope)
    reader.noteRefusal(error, scope ?? '', { action: `list ${pluralOf(kind)}`, loss: 'they were not audited' })
  }
  if (batch.length > 0) yield batch
}
