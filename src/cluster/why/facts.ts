// What the cluster holds about one Build.

import type { JsonRecord } from '../../common/json.js'
import { type BuildKind, decodeObject, hasPod, namesOf, type OpenShiftBuild } from '../../platforms/openshift/object.js'
import { metadataOf, pathOf, phaseOf, recordsAt, textAt } from '../objects.js'
import type { Reader } from '../reader.js'

export interface Event {
  reason: string
  message: string
  /** When it was last seen, in milliseconds since 1970. */
  time: number
}

export interface Facts {
  object: JsonRecord
  build: OpenShiftBuild
  phase: string
  /** Of its status. */
  reason: string
  message: string
  /** The latest first. */
  events: Event[]
  pod: JsonRecord | undefined
  podEvents: Event[]
}

export interface Step {
  name: string
  status: JsonRecord
}

export const LOG_LINES = 20
const MOST_LOG_BYTES = 1 << 20

export const createdAt = (object: JsonRecord): number => Date.parse(textAt(object, 'metadata', 'creationTimestamp'))

export const configNameOf = (object: JsonRecord): string | undefined => namesOf(decodeObject(object, 'Build'))[1]

export const numberOf = (build: JsonRecord): number =>
  Number(textAt(build, 'metadata', 'annotations', 'openshift.io/build.number')) ||
  Number(/-(\d+)$/.exec(metadataOf(build).name)?.[1] ?? 0)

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
    ?.filter((build) => [config, label].includes(configNameOf(build) ?? ''))
    .sort((a, b) => numberOf(a) - numberOf(b) || createdAt(a) - createdAt(b))
}

function eventOf(event: JsonRecord): Event {
  const time =
    textAt(event, 'series', 'lastObservedTime') || textAt(event, 'lastTimestamp') || textAt(event, 'eventTime')
  return {
    reason: textAt(event, 'reason'),
    message: textAt(event, 'message'),
    time: Date.parse(time) || createdAt(event),
  }
}

/** The latest first, and without those of an earlier object of that name. */
export async function eventsOf(reader: Reader, kind: BuildKind | 'Pod', object: JsonRecord): Promise<Event[]> {
  const { name, namespace, uid } = metadataOf(object)
  const events = await reader.list('Event', namespace, {
    query: { fieldSelector: `involvedObject.kind=${kind},involvedObject.name=${name}` },
    keep: (event) => event,
    loss: 'a denial or a failed mount may go unseen',
  })
  const own = events?.filter((event) => [uid, ''].includes(textAt(event, 'involvedObject', 'uid'))) ?? []
  return own.map(eventOf).sort((a, b) => b.time - a.time)
}

async function podOf(reader: Reader, build: JsonRecord): Promise<JsonRecord | undefined> {
  const { name, namespace, uid } = metadataOf(build)
  const podName = textAt(build, 'metadata', 'annotations', 'openshift.io/build.pod-name') || `${name}-build`
  const pod = await reader.get('Pod', namespace, podName, 'what became of the build pod is not known')
  const isAnothers = recordsAt(pod, 'metadata', 'ownerReferences').some((owner) => owner.uid !== uid)
  return pod && !isAnothers ? pod : undefined
}

export async function factsOf(reader: Reader, object: JsonRecord): Promise<Facts> {
  const build = decodeObject(object, 'Build')
  const pod = hasPod(build) ? await podOf(reader, object) : undefined
  return {
    object,
    build,
    phase: phaseOf(object),
    reason: textAt(object, 'status', 'reason'),
    message: textAt(object, 'status', 'message'),
    events: await eventsOf(reader, 'Build', object),
    pod,
    podEvents: pod ? await eventsOf(reader, 'Pod', pod) : [],
  }
}

/** The pod's containers, in the order in which they run. */
export const stepsOf = (pod: JsonRecord | undefined): Step[] =>
  [...recordsAt(pod, 'status', 'initContainerStatuses'), ...recordsAt(pod, 'status', 'containerStatuses')].map(
    (status) => ({ name: textAt(status, 'name'), status }),
  )

export const hasStarted = (pod: JsonRecord | undefined): boolean =>
  stepsOf(pod).some(({ status }) => ['running', 'terminated'].some((state) => state in Object(status.state)))

export function logOf(reader: Reader, pod: JsonRecord, container: string): Promise<string | undefined> {
  const { name, namespace } = metadataOf(pod)
  const query = new URLSearchParams({ container, tailLines: `${LOG_LINES}`, limitBytes: `${MOST_LOG_BYTES}` })
  const gap = { action: 'get the logs of Pods', loss: 'only the lines that the Build kept are shown' }
  return reader.attempt(namespace, gap, () => reader.cluster.text(`${pathOf('Pod', namespace, name)}/log?${query}`))
}
