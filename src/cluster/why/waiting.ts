// Why a Build has no pod, or its pod has not started.

import { type Path, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { namedObjects } from '../../platforms/openshift/controller-mounts.js'
import { planMounts } from '../../platforms/openshift/mount-plan.js'
import { hasPod, STRATEGY } from '../../platforms/openshift/object.js'
import { recordsAt, textAt } from '../objects.js'
import type { Cause } from './cause.js'
import { type Facts, hasStarted, stepsOf } from './facts.js'
import { refusalCauses } from './refusals.js'

const PLATFORM = 'Nothing in the build is at fault: tell the platform team.'

function podRefusals({ phase, reason, message, events, pod, build }: Facts): Cause[] {
  if (phase !== 'New' || pod) return []
  if (!hasPod(build)) {
    const problem = 'A pipeline build waits for Jenkins, which has not taken it up.'
    return [
      {
        id: 'jenkins-awaited',
        path: STRATEGY,
        problem,
        remedy: 'Check that a Jenkins with the OpenShift sync plugin serves this namespace.',
      },
    ]
  }
  // Any other reason in the status is newer than the event.
  if (reason && reason !== 'CannotCreateBuildPod') return []
  // Events expire, and a status may not give the cause.
  const told = events.find((each) => each.reason === 'FailedCreate')?.message
  if (!reason && told === undefined) return []
  const evidence = told ?? message
  const problem = 'The API server refuses the build pod.'
  return refusalCauses('the build pod', evidence, { id: 'pod-refused', problem, remedy: 'Mend what it names.' })
}

function schedulingCauses({ pod, podEvents, object }: Facts): Cause[] {
  if (textAt(pod, 'spec', 'nodeName')) return []
  const condition = recordsAt(pod, 'status', 'conditions').find(({ type }) => type === 'PodScheduled')
  const evidence =
    textAt(condition, 'message') || podEvents.find(({ reason }) => reason === 'FailedScheduling')?.message
  if (!evidence) return []
  const cause = (path: Path | undefined, problem: string, remedy: string): Cause[] => [
    { id: 'unschedulable', path, problem, remedy, evidence },
  ]
  const scarce = /Insufficient ([\w./-]*\w)/.exec(evidence)?.[1]
  if (scarce) {
    // A limit with no request is the request.
    const written = ['requests', 'limits'].map((key) => ['spec', 'resources', key, scarce])
    const path = written.find((each) => valueAt(object, each) !== undefined) ?? ['spec', 'resources']
    return cause(path, `No node has the ${scarce} that the build pod asks for.`, 'Ask for less, or wait for room.')
  }
  if (evidence.includes('affinity/selector') && valueAt(object, ['spec', 'nodeSelector']))
    return cause(
      ['spec', 'nodeSelector'],
      'No usable node has the labels that the build asks for.',
      'Correct or remove them.',
    )
  return cause(undefined, 'No node can take the build pod.', PLATFORM)
}

function mountCauses({ build, podEvents }: Facts): Cause[] {
  const failures = podEvents.filter(({ reason }) => reason === 'FailedMount' || reason === 'FailedAttachVolume')
  const volumeIn = (message: string): string | undefined => /for volume "([^"]+)"/.exec(message)?.[1]
  // The kubelet also sums up all that is unmounted, which adds nothing to an event that names one volume.
  const named = failures.filter(({ message }) => volumeIn(message))
  const latest = new Map(
    (named.length > 0 ? named : failures).toReversed().map(({ message }) => [volumeIn(message), message]),
  )
  const owners = [
    ...planMounts(build).map(({ mount, path, declared }) => ({
      mount,
      path,
      what: `volume ${quote(declared.name ?? '')}`,
    })),
    ...namedObjects(build).map((mount) => ({
      mount,
      path: mount.namePath,
      what: `${mount.type} ${quote(mount.objectName)}`,
    })),
  ]
  return [...latest].map(([volume, evidence]) => {
    const owner = owners.find(({ mount }) => volume && mount?.volumeName === volume)
    const remedy =
      owner?.mount?.type === 'CSI'
        ? 'Check the driver and its attributes, and that the service account may use it.'
        : 'Create the object or the key that it names, or correct the name.'
    return {
      id: 'mount-failed',
      path: owner?.path,
      problem: `The node cannot mount ${owner ? `the ${owner.what}` : 'a volume of the build pod'}, so the build does not start.`,
      remedy: owner ? remedy : 'If it lasts, tell the platform team.',
      evidence,
      isSymptom: true,
    }
  })
}

function containerCauses({ build, pod, podEvents }: Facts): Cause[] {
  const waiting = stepsOf(pod).find(({ status }) =>
    /Err|BackOff|Invalid/.test(textAt(status, 'state', 'waiting', 'reason')),
  )
  const sandbox = hasStarted(pod)
    ? undefined
    : podEvents.find(({ reason }) => /^(FailedCreatePod|NetworkNotReady)/.test(reason))
  const [reason = '', message] = ['reason', 'message'].map((key) => textAt(waiting?.status, 'state', 'waiting', key))
  if (!waiting && !sandbox) return []
  const evidence = message || reason || sandbox?.message
  // Only a Custom build runs an image of the user's.
  if (waiting?.name === 'custom-build' && reason.includes('Image') && build.strategy) {
    const remedy = "Check its name and tag, and that the strategy's pullSecret may read it."
    return [
      {
        id: 'pull-failed',
        path: [...build.strategy.path, 'from'],
        problem: 'The node cannot pull the builder image.',
        remedy,
        evidence,
      },
    ]
  }
  return [
    { id: 'container-stuck', problem: "The node cannot start the build pod's containers.", remedy: PLATFORM, evidence },
  ]
}

export function waitingCauses(facts: Facts): Cause[] {
  if (!facts.pod) return podRefusals(facts)
  return [
    ...(hasStarted(facts.pod) ? [] : [...schedulingCauses(facts), ...mountCauses(facts)]),
    ...containerCauses(facts),
  ]
}
