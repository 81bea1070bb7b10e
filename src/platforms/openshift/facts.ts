// What is known about a BuildConfig or Build besides its spec. Whatever is absent is unknown.

import { type JsonRecord, listOf, recordOf, textOf } from '../../common/json.js'
import { type Path, valueAt } from '../../common/path.js'
import type { StreamUse } from './image-streams.js'

export interface ClusterEvent {
  reason: string
  message: string
  /** When it was last seen, in milliseconds since 1970. */
  time: number
}

export interface Facts {
  object: JsonRecord
  /** Both lists have the latest event first. */
  events?: ClusterEvent[]
  podEvents?: ClusterEvent[]
  pod?: JsonRecord
  /** The end of the log of the container that failed. */
  log?: string
  /** The Builds of the BuildConfig, the oldest first. */
  builds?: JsonRecord[]
  /** The namespace's service accounts, where the build's own is not among them. */
  otherAccounts?: string[]
  /** The namespace's ResourceQuotas, where nothing else says why the pod was refused. */
  quotas?: JsonRecord[]
  /** The registries that the push Secret has a login for. */
  pushRegistries?: string[]
  /** Milliseconds since 1970. */
  now?: number
  /** Hides secrets in what is shown of a log. */
  mask?(text: string): string
  /** The tags that the build starts from and that hold no image, each with the BuildConfig that is to push it. */
  emptyTags?: { use: StreamUse; pushedBy: string | undefined }[]
}

export const textAt = (object: unknown, ...path: Path): string => textOf(valueAt(object, path))

export const recordsAt = (object: unknown, ...path: Path): JsonRecord[] => listOf(valueAt(object, path)).map(recordOf)

export const nameOf = (object: unknown): string => textAt(object, 'metadata', 'name')

export const phaseOf = (build: JsonRecord): string => textAt(build, 'status', 'phase') || 'New'

export const isFinished = (build: JsonRecord): boolean => /^(Complete|Failed|Error|Cancelled)$/.test(phaseOf(build))

export const createdAt = (object: JsonRecord): number => Date.parse(textAt(object, 'metadata', 'creationTimestamp'))

export const BUILD_NUMBER = ['metadata', 'annotations', 'openshift.io/build.number']

export const numberOf = (build: JsonRecord): number =>
  Number(textAt(build, ...BUILD_NUMBER)) || Number(/-(\d+)$/.exec(nameOf(build))?.[1] ?? 0)

/** The statuses of the pod's containers, in the order in which they run. */
export const containersOf = (pod: JsonRecord | undefined): JsonRecord[] =>
  ['initContainerStatuses', 'containerStatuses'].flatMap((list) => recordsAt(pod, 'status', list))

export const failedContainerOf = (pod: JsonRecord | undefined): JsonRecord | undefined =>
  containersOf(pod).find((status) => valueAt(status, ['state', 'terminated', 'exitCode']))

export const hasStarted = (pod: JsonRecord | undefined): boolean =>
  containersOf(pod).some(({ state }) => 'running' in recordOf(state) || 'terminated' in recordOf(state))

/** Whether no step of a Build is known to have run. */
export const isUnstarted = ({ object, pod }: Facts): boolean =>
  !/^(Running|Complete|Cancelled)$/.test(phaseOf(object)) && !hasStarted(pod)

const runPolicyOf = (build: JsonRecord): string =>
  textAt(build, 'metadata', 'labels', 'openshift.io/build.start-policy') || 'Serial'

/** The new Builds with no number. The controller starts no serial Build while it meets one. */
export function unnumberedOf({ object, pod, builds }: Facts): JsonRecord[] {
  const policy = runPolicyOf(object)
  if (!builds || phaseOf(object) !== 'New' || pod || policy === 'Parallel') return []
  // SerialLatestOnly cancels the others.
  const queued = policy === 'SerialLatestOnly' ? [] : builds.filter((other) => nameOf(other) !== nameOf(object))
  return [object, ...queued].filter(
    (build) => phaseOf(build) === 'New' && !/^[+-]?\d+$/.test(textAt(build, ...BUILD_NUMBER)),
  )
}

/** The Builds that the controller makes this one wait for. All of them wait for the first. */
export function blockersOf(facts: Facts): JsonRecord[] {
  const { object, pod, builds = [] } = facts
  if (phaseOf(object) !== 'New' || pod || unnumberedOf(facts).length > 0) return []
  const others = builds.filter((other) => !isFinished(other) && nameOf(other) !== nameOf(object))
  const active = others.filter((other) => phaseOf(other) !== 'New')
  const isEarlier = (other: JsonRecord): boolean => numberOf(other) < numberOf(object)
  if (runPolicyOf(object) === 'Parallel') return active.filter((other) => runPolicyOf(other) !== 'Parallel')
  // It cancels the earlier ones that are New or Pending.
  if (runPolicyOf(object) === 'SerialLatestOnly')
    return active.filter((other) => phaseOf(other) === 'Running' || !isEarlier(other))
  return [...active, ...others.filter((other) => phaseOf(other) === 'New' && isEarlier(other))]
}
