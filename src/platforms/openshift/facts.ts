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
  /** The tags that the build starts from and that hold no image, each with the BuildConfig that is to push it. */
  emptyTags?: { use: StreamUse; pushedBy: string | undefined }[]
}

export const textAt = (object: unknown, ...path: Path): string => textOf(valueAt(object, path))

export const recordsAt = (object: unknown, ...path: Path): JsonRecord[] => listOf(valueAt(object, path)).map(recordOf)

export const nameOf = (object: unknown): string => textAt(object, 'metadata', 'name')

export const phaseOf = (build: JsonRecord): string => textAt(build, 'status', 'phase') || 'New'

export const isFinished = (build: JsonRecord): boolean => /^(Complete|Failed|Error|Cancelled)$/.test(phaseOf(build))

export const createdAt = (object: JsonRecord): number => Date.parse(textAt(object, 'metadata', 'creationTimestamp'))

export const numberOf = (build: JsonRecord): number =>
  Number(textAt(build, 'metadata', 'annotations', 'openshift.io/build.number')) ||
  Number(/-(\d+)$/.exec(nameOf(build))?.[1] ?? 0)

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

/** The Builds that the controller makes this one wait for. All of them wait for the first. */
export function blockersOf({ object, pod, builds = [] }: Facts): JsonRecord[] {
  if (phaseOf(object) !== 'New' || pod) return []
  const others = builds.filter((other) => !isFinished(other) && nameOf(other) !== nameOf(object))
  const active = others.filter((other) => phaseOf(other) !== 'New')
  if (runPolicyOf(object) === 'Parallel') return active.filter((other) => runPolicyOf(other) !== 'Parallel')
  // It cancels the earlier ones that have not begun.
  if (runPolicyOf(object) === 'SerialLatestOnly') return active
  return [...active, ...others.filter((other) => phaseOf(other) === 'New' && numberOf(other) < numberOf(object))]
}
