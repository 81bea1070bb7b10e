// Reads what the cluster holds about a BuildConfig or a Build.

import { BuildgateError } from '../../common/errors.js'
import { type JsonRecord, listOf, parseJson, recordOf } from '../../common/json.js'
import { KEPT_LINES } from '../../model/logs/reader.js'
import { isSubdomain } from '../../model/names.js'
import type { ClusterEvent, Facts } from '../../platforms/openshift/facts.js'
import { createdAt, failedContainerOf, nameOf, numberOf } from '../../platforms/openshift/facts.js'
import { pushedTag, streamUses, tagId } from '../../platforms/openshift/image-streams.js'
import { type BuildKind, decodeObject, hasPod, namesOf, type OpenShiftBuild } from '../../platforms/openshift/object.js'
import { METADATA_LIST } from '../api.js'
import { metadataOf, pathOf, recordsAt, textAt } from '../objects.js'
import type { Reader } from '../reader.js'
import type { ClusterObjects } from '../surroundings.js'

const MOST_LOG_BYTES = 8 << 20

/** The Builds of a BuildConfig, the oldest first. */
export async function buildsOf(reader: Reader, namespace: string, config: string): Promise<JsonRecord[] | undefined> {
  // A name that is too long for a label is cut.
  const label = config.slice(0, 63).replace(/[.-]+$/, '')
  const builds = await reader.list('Build', namespace, {
    query: { labelSelector: `openshift.io/build-config.name=${label}` },
    keep: (build) => build,
    loss: 'an earlier Build that is in the way goes unseen',
  })
  return builds
    ?.filter((build) => [config, label].includes(namesOf(decodeObject(build, 'Build'))[1] ?? ''))
    .sort((a, b) => numberOf(a) - numberOf(b) || createdAt(a) - createdAt(b))
}

function eventOf(event: JsonRecord): ClusterEvent {
  const seen =
    textAt(event, 'series', 'lastObservedTime') || textAt(event, 'lastTimestamp') || textAt(event, 'eventTime')
  const time = Date.parse(seen) || createdAt(event)
  return { reason: textAt(event, 'reason'), message: textAt(event, 'message'), time }
}

/** The latest first, and without those of an earlier object of that name. */
export async function eventsOf(reader: Reader, kind: BuildKind | 'Pod', object: JsonRecord): Promise<ClusterEvent[]> {
  const { name, namespace, uid } = metadataOf(object)
  const events = await reader.list('Event', namespace, {
    query: { fieldSelector: `involvedObject.kind=${kind},involvedObject.name=${name}` },
    keep: (event) => event,
    loss: 'a denial or a failed mount may go unseen',
  })
  const own = events?.filter((event) => [uid, ''].includes(textAt(event, 'involvedObject', 'uid'))) ?? []
  return own.map(eventOf).sort((a, b) => b.time - a.time)
}

function logOf(reader: Reader, pod: JsonRecord, container: string): Promise<string | undefined> {
  const { name, namespace } = metadataOf(pod)
  const query = new URLSearchParams({ container, tailLines: `${KEPT_LINES}`, limitBytes: `${MOST_LOG_BYTES}` })
  const gap = { action: 'get the logs of Pods', loss: 'only the lines that the Build kept are shown' }
  return reader.attempt(namespace, gap, () => reader.cluster.text(`${pathOf('Pod', namespace, name)}/log?${query}`))
}

/** `onSilence` is called if the log does not arrive, as when its node cannot be reached. */
export async function podFactsOf(reader: Reader, build: JsonRecord, onSilence: () => void): Promise<Partial<Facts>> {
  const { name, namespace, uid } = metadataOf(build)
  const podName = textAt(build, 'metadata', 'annotations', 'openshift.io/build.pod-name') || `${name}-build`
  const pod = await reader.get('Pod', namespace, podName, 'what became of the build pod is not known')
  if (!pod || !recordsAt(pod, 'metadata', 'ownerReferences').some((owner) => owner.uid === uid)) return {}
  const [podEvents, failed] = [await eventsOf(reader, 'Pod', pod), textAt(failedContainerOf(pod), 'name')]
  try {
    return { pod, podEvents, log: failed && (await logOf(reader, pod, failed)) }
  } catch (error) {
    if (!(error instanceof BuildgateError)) throw error
    onSilence()
    return { pod, podEvents }
  }
}

/** Older controllers leave the reason for a refused pod only in an event, which expires. */
export async function quotasOf(reader: Reader, { object, events = [] }: Facts): Promise<Facts['quotas']> {
  const isUnexplained =
    textAt(object, 'status', 'reason') === 'CannotCreateBuildPod' &&
    !textAt(object, 'status', 'message').includes(': ') &&
    !events.some(({ reason }) => reason === 'FailedCreate')
  const options = { keep: (quota: JsonRecord) => quota, loss: 'a quota that is used up goes unseen' }
  return isUnexplained ? reader.list('ResourceQuota', metadataOf(object).namespace, options) : undefined
}

/** The registries that a Secret has logins for. */
export function registriesOf(secret: JsonRecord): string[] {
  const read = (key: string): JsonRecord =>
    recordOf(parseJson(Buffer.from(textAt(secret, 'data', key), 'base64').toString()))
  return [read('.dockerconfigjson').auths, read('config.json').auths, read('.dockercfg')].flatMap((logins) =>
    Object.keys(recordOf(logins)),
  )
}

export async function otherAccountsOf(
  reader: Reader,
  build: OpenShiftBuild,
  namespace: string,
): Promise<Facts['otherAccounts']> {
  const name = build.spec.serviceAccount || 'builder'
  const loss = 'a missing one may go unreported'
  if (!hasPod(build) || (await reader.get('ServiceAccount', namespace, name, loss)) !== null) return undefined
  return (
    (await reader.list('ServiceAccount', namespace, { accept: METADATA_LIST, keep: nameOf, loss: undefined })) ?? []
  )
}

export async function emptyTagsOf(
  objects: ClusterObjects,
  build: OpenShiftBuild,
  namespace: string,
): Promise<Facts['emptyTags']> {
  const empty: Facts['emptyTags'] = []
  for (const use of streamUses(build, [], namespace)) {
    if (use.role !== 'from' || !use.tag || !isSubdomain(use.namespace)) continue
    const stream = await objects.stream(use.namespace, use.stream)
    const held = recordsAt(stream, 'status', 'tags').find(({ tag }) => tag === use.tag)
    if (!stream || listOf(held?.items).length > 0) continue
    const pusher = (await objects.configsIn(use.namespace)).find((config) => {
      const pushed = pushedTag(decodeObject(config, 'BuildConfig'), use.namespace)
      return pushed && tagId(pushed) === tagId(use)
    })
    empty.push({ use, pushedBy: pusher && nameOf(pusher) })
  }
  return empty
}
