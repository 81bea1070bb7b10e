// Goes through the BuildConfigs and Builds of a cluster, each with what the engine may know about it. It only reads.

import { BuildgateError } from '../common/errors.js'
import { type JsonRecord, recordOf, textOf } from '../common/json.js'
import type { Verdict } from '../engine/findings.js'
import { judgeBuild } from '../engine/judge-build.js'
import { BUILD_API_VERSION, type BuildKind } from '../model/build.js'
import type { Neighbours } from '../model/neighbours.js'
import { hasSelectors, type Labels, type Policy, passingOverUnknownLabels } from '../policy/policy.js'
import { type Cluster, hasStatus } from './api.js'
import { isFinished, metadataOf, pathOf, resourceOf } from './objects.js'
import { Reader } from './reader.js'
import { Surroundings } from './surroundings.js'

export interface SurveyOptions {
  /** Undefined for all. */
  namespace: string | undefined
  now: number
  onProgress: (done: number) => void
}

export interface Surveyed {
  kind: BuildKind
  object: JsonRecord
  /** One for each policy. */
  verdicts: Verdict[]
}

/** BuildConfigs bear on each other, so a namespace's are held together. Builds do not. */
const MOST_HELD = { BuildConfig: Number.POSITIVE_INFINITY, Build: 500 }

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

/** Runs of objects that share a namespace. */
async function* batchesOf(cluster: Cluster, kind: BuildKind, scope: string | undefined): AsyncGenerator<JsonRecord[]> {
  const batch: JsonRecord[] = []
  try {
    for await (const { items } of cluster.list(pathOf(kind, scope))) {
      for (const item of items) {
        const isApart = batch.length > 0 && metadataOf(item).namespace !== metadataOf(batch[0]).namespace
        if (isApart || batch.length >= MOST_HELD[kind]) yield batch.splice(0)
        batch.push(item)
      }
    }
  } catch (error) {
    throw explained(error, resourceOf(kind), scope)
  }
  if (batch.length > 0) yield batch
}

async function labelsOf(reader: Reader, namespace: string): Promise<Labels | undefined> {
  const found = await reader.get('Namespace', namespace, namespace, "the policy's selectors were passed over there")
  const labels = Object.entries(recordOf(recordOf(found?.metadata).labels))
  return found ? Object.fromEntries(labels.map(([key, value]) => [key, textOf(value)])) : undefined
}

/** What a finished Build once named may be gone, and no harm done. */
function neighboursOf(
  surroundings: Surroundings,
  kind: BuildKind,
  batch: JsonRecord[],
): Promise<Neighbours> | undefined {
  const live = batch.filter((object) => !isFinished(object))
  if (live.length === 0) return undefined
  return surroundings.around(metadataOf(live[0]).namespace, live, kind === 'BuildConfig' ? live : [])
}

/** Judges each object by each policy. Returns what could not be read. */
export async function survey(
  cluster: Cluster,
  given: Policy[],
  { namespace: scope, now, onProgress }: SurveyOptions,
  visit: (surveyed: Surveyed) => void,
): Promise<string[]> {
  const reader = new Reader(cluster)
  const surroundings = new Surroundings(reader)
  const policies = given.map(passingOverUnknownLabels)
  let done = 0
  for (const kind of ['BuildConfig', 'Build'] as const) {
    for await (const batch of batchesOf(cluster, kind, scope)) {
      const { namespace } = metadataOf(batch[0])
      const namespaceLabels = given.some(hasSelectors) ? await labelsOf(reader, namespace) : undefined
      const around = await neighboursOf(surroundings, kind, batch)
      for (const object of batch) {
        const context = { namespace, namespaceLabels, now, neighbours: isFinished(object) ? undefined : around }
        visit({ kind, object, verdicts: policies.map((policy) => judgeBuild(object, kind, { ...context, policy })) })
        onProgress(++done)
      }
    }
  }
  return reader.notes()
}
