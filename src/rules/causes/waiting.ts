// Why a Build has no pod, or its pod has not started.

import { type Path, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { containersOf, type Facts, hasStarted, phaseOf, recordsAt, textAt } from '../../platforms/openshift/facts.js'
import { hasPod, STRATEGY } from '../../platforms/openshift/object.js'
import type { Cause, CauseSubject } from './catalogue.js'
import { fullQuotaCause, NOT_THE_BUILD, refusalCause } from './refusals.js'

function podRefusals(facts: Facts, { openshift }: CauseSubject): Cause[] {
  const { object, events } = facts
  if (phaseOf(object) !== 'New') return []
  if (!hasPod(openshift)) {
    const problem = 'A pipeline build waits for Jenkins, which has not taken it up.'
    const remedy = 'Check that a Jenkins with the OpenShift sync plugin serves this namespace.'
    return [{ rule: 'jenkins-awaited', path: STRATEGY, problem, remedy }]
  }
  const reason = textAt(object, 'status', 'reason')
  // Events expire, and a status may not give the cause.
  const told = events?.find((each) => each.reason === 'FailedCreate')?.message
  // Any other reason in the status is newer than the event.
  if (reason ? reason !== 'CannotCreateBuildPod' : told === undefined) return []
  const evidence = told ?? textAt(object, 'status', 'message')
  const problem = 'The API server refuses the build pod.'
  const unknown: Cause = { rule: 'pod-refused', path: [], problem, remedy: 'Mend what it names.' }
  return [{ ...(refusalCause('the build pod', evidence) ?? fullQuotaCause(facts) ?? unknown), evidence }]
}

function schedulingCauses({ pod, podEvents, object }: Facts): Cause[] {
  const condition = recordsAt(pod, 'status', 'conditions').find(({ type }) => type === 'PodScheduled')
  const evidence =
    textAt(condition, 'message') || podEvents?.find(({ reason }) => reason === 'FailedScheduling')?.message
  if (!evidence || textAt(pod, 'spec', 'nodeName')) return []
  const cause = (path: Path, problem: string, remedy: string): Cause[] => [
    { rule: 'unschedulable', path, problem, remedy, evidence },
  ]
  const scarce = /Insufficient ([\w./-]*\w)/.exec(evidence)?.[1]
  if (scarce) {
    // A limit with no request is the request.
    const written = ['requests', 'limits'].map((key) => ['spec', 'resources', key, scarce])
    const path = written.find((each) => valueAt(object, each) !== undefined) ?? ['spec', 'resources']
    return cause(path, `No node has the ${scarce} that the build pod asks for.`, 'Ask for less, or wait for room.')
  }
  const selector = ['spec', 'nodeSelector']
  return evidence.includes('affinity/selector') && valueAt(object, selector)
    ? cause(selector, 'No usable node has the labels that the build asks for.', 'Correct or remove them.')
    : cause([], 'No node can take the build pod.', NOT_THE_BUILD)
}

function mountCauses({ podEvents = [] }: Facts, { mountPlan, objects }: CauseSubject): Cause[] {
  const failures = podEvents.filter(({ reason }) => reason === 'FailedMount' || reason === 'FailedAttachVolume')
  const volumeIn = (message: string): string | undefined => /for volume "([^"]+)"/.exec(message)?.[1]
  // The kubelet also sums up all that is unmounted, which adds nothing to an event that names one volume.
  const named = failures.filter(({ message }) => volumeIn(message))
  const latest = new Map(
    (named.length > 0 ? named : failures).toReversed().map(({ message }) => [volumeIn(message), message]),
  )
  const owners = [
    ...mountPlan.map(({ mount, path, name }) => ({ mount, path, what: `volume ${quote(name)}` })),
    ...objects.map((mount) => ({ mount, path: mount.namePath, what: `${mount.type} ${quote(mount.objectName)}` })),
  ]
  return [...latest].map(([key, evidence]) => {
    const owner = owners.find(({ mount }) => mount && mount.volumeName === key)
    const problem = `The node cannot mount ${owner ? `the ${owner.what}` : 'a volume of the build pod'}, so the build does not start.`
    const mend =
      owner?.mount?.type === 'CSI'
        ? 'Check the driver and its attributes, and that the service account may use it.'
        : 'Create the object or the key that it names, or correct the name.'
    const remedy = owner ? mend : 'If it lasts, tell the platform team.'
    return { rule: 'mount-failed', path: owner?.path ?? [], key, problem, remedy, evidence, isSymptom: true }
  })
}

function containerCauses({ pod, podEvents }: Facts): Cause[] {
  const waitingAt = (status: unknown, key: string): string => textAt(status, 'state', 'waiting', key)
  const stuck = containersOf(pod).find((status) => /Err|BackOff|Invalid/.test(waitingAt(status, 'reason')))
  const sandbox = podEvents?.find(({ reason }) => /^(FailedCreatePod|NetworkNotReady)/.test(reason))
  if (!stuck && (!sandbox || hasStarted(pod))) return []
  const evidence = waitingAt(stuck, 'message') || waitingAt(stuck, 'reason') || sandbox?.message
  // Only a Custom build runs an image of the user's.
  if (stuck?.name === 'custom-build' && waitingAt(stuck, 'reason').includes('Image')) {
    const remedy = "Check its name and tag, and that the strategy's pullSecret may read it."
    const path = [...STRATEGY, 'customStrategy', 'from']
    return [{ rule: 'pull-failed', path, problem: 'The node cannot pull the builder image.', remedy, evidence }]
  }
  const problem = "The node cannot start the build pod's containers."
  return [{ rule: 'container-stuck', path: [], problem, remedy: NOT_THE_BUILD, evidence }]
}

export function waitingCauses(facts: Facts, subject: CauseSubject): Cause[] {
  if (!facts.pod) return podRefusals(facts, subject)
  const unstarted = hasStarted(facts.pod) ? [] : [...schedulingCauses(facts), ...mountCauses(facts, subject)]
  return [...unstarted, ...containerCauses(facts)]
}
