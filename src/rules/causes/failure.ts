// Why a Build that has ended did not succeed.

import { valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { type BuildLog, type LogPhase, LogReader } from '../../model/logs/reader.js'
import {
  containersOf,
  type Facts,
  failedContainerOf,
  hasStarted,
  recordsAt,
  textAt,
} from '../../platforms/openshift/facts.js'
import type { Cause, CauseSubject } from './catalogue.js'
import { logCause, shownLines } from './log.js'
import { pushLoginCause } from './needs.js'
import { reasonCauses } from './reasons.js'
import { waitingCauses } from './waiting.js'

const ENDED = ['state', 'terminated']

const statusReasons = ({ object, pod }: Facts): string[] =>
  [object, pod].map((each) => textAt(each, 'status', 'reason'))

function outOfMemory(facts: Facts): Cause | undefined {
  const { object, pod } = facts
  const reasons = [...statusReasons(facts), ...containersOf(pod).map((status) => textAt(status, ...ENDED, 'reason'))]
  if (!reasons.includes('OOMKilled') && !reasons.includes('OutOfMemoryKilled')) return undefined
  const limit = ['resources', 'limits', 'memory']
  const [own, given] = [object.spec, recordsAt(pod, 'spec', 'containers')[0]].map((each) => valueAt(each, limit))
  const bound = own ? `, at its limit of ${own}` : given ? `, at the limit of ${given} that the cluster gave it` : ''
  const problem = `The build ran out of memory and was killed${bound}.`
  const remedy = bound
    ? 'Set a higher limit here, or have the build use less.'
    : 'Set resources.requests.memory, so that it gets a node with room.'
  return { rule: 'out-of-memory', path: ['spec', ...limit], problem, remedy }
}

/** The controller reports it as any other failure. Once the pod is gone, only the times tell. */
function overdue({ pod, object }: Facts, { openshift }: CauseSubject): Cause | undefined {
  const seconds = openshift.spec.completionDeadlineSeconds ?? valueAt(pod, ['spec', 'activeDeadlineSeconds'])
  const timeAt = (key: string): number => Date.parse(textAt(object, 'status', key))
  const took = (timeAt('completionTimestamp') - timeAt('startTimestamp')) / 1000
  if (!(pod ? textAt(pod, 'status', 'reason') === 'DeadlineExceeded' : took >= Number(seconds))) return undefined
  const problem = `The build was stopped at its deadline${seconds ? ` of ${seconds} seconds` : ''}.`
  const remedy = 'Allow it more, or find the step that hangs.'
  return { rule: 'deadline-passed', path: ['spec', 'completionDeadlineSeconds'], problem, remedy }
}

function evicted(facts: Facts): Cause | undefined {
  if (!statusReasons(facts).some((reason) => reason.endsWith('Evicted'))) return undefined
  const remedy = 'Request as much memory and ephemeral-storage as the build uses, and start it again.'
  const evidence = textAt(facts.pod, 'status', 'message') || textAt(facts.object, 'status', 'message')
  return { rule: 'evicted', path: ['spec', 'resources'], problem: 'The node evicted the build pod.', remedy, evidence }
}

function stepFailure({ object, pod }: Facts, { build }: CauseSubject): Cause {
  const failed = failedContainerOf(pod)
  const code = valueAt(failed, [...ENDED, 'exitCode'])
  const problem = failed ? `The step ${failed.name} ended with exit code ${code}.` : 'The build failed.'
  const remedy = `Mend what its log shows; "oc logs build/${build.name}" has all of it while the pod exists.`
  return { rule: 'step-failed', path: [], problem, remedy, evidence: textAt(object, 'status', 'message') }
}

/** The kubelet's reasons for turning a pod away, and for stopping it as the node goes down. */
const NODE_FAULT =
  /^(?:OutOf.+|Terminated|(?:Node)?Shutdown|NodeLost|NodeAffinity|UnexpectedAdmissionError|Preempting)$/

function nodeFault({ pod }: Facts): Cause | undefined {
  const reason = textAt(pod, 'status', 'reason')
  if (!NODE_FAULT.test(reason)) return undefined
  const problem = `The node ${quote(textAt(pod, 'spec', 'nodeName'))} turned the build pod away or stopped it (${reason}).`
  const remedy = 'Nothing in the build is at fault: start it again, and tell the platform team if it happens often.'
  return { rule: 'node-failed', path: [], problem, remedy, evidence: textAt(pod, 'status', 'message') }
}

/** The kubelet sends this in place of a log that is gone. */
const NO_LOG = /^\s*(?:unable to retrieve container logs|failed to try resolving symlinks|$)/
const PHASE_OF: Record<string, LogPhase> = {
  'clone-failed': 'clone',
  'pull-failed': 'pull',
  'input-image-failed': 'pull',
  'push-failed': 'push',
}

function logOf({ log = '', pod, object, mask }: Facts): BuildLog {
  const texts = [log, textAt(failedContainerOf(pod), ...ENDED, 'message'), textAt(object, 'status', 'logSnippet')]
  return new LogReader(mask).write(texts.find((text) => !NO_LOG.test(text)) ?? '').end(true)
}

/** The log says more than the status, which only knows the phase that failed. */
function closestCause(log: BuildLog, fromStatus: Cause | undefined, facts: Facts, subject: CauseSubject): Cause {
  const fromLog = logCause({ ...log, phase: log.phase ?? PHASE_OF[fromStatus?.rule ?? ''] }, subject)
  const isCloser = fromLog?.isRecognised || (!fromStatus && log.phase)
  const evidence = fromStatus?.evidence ?? textAt(facts.object, 'status', 'message')
  const cause = isCloser && fromLog ? { ...fromLog, evidence } : (fromStatus ?? stepFailure(facts, subject))
  if (fromStatus?.rule === 'input-image-failed') return { ...cause, rule: fromStatus.rule, path: fromStatus.path }
  const login = cause.rule === 'push-failed' && (cause.isLogin || !cause.isRecognised) && pushLoginCause(facts, subject)
  return login ? { ...cause, ...login, rule: cause.rule, problem: `${cause.problem} ${login.problem}` } : cause
}

export function failureCauses(facts: Facts, subject: CauseSubject): Cause[] {
  const [{ pod }, log] = [facts, logOf(facts)]
  const killed = outOfMemory(facts) ?? nodeFault(facts) ?? evicted(facts) ?? overdue(facts, subject)
  const [fromStatus, ...others] = killed ? [] : reasonCauses(facts, subject)
  const first = killed ?? closestCause(log, fromStatus, facts, subject)
  // A pod may have spent all its time waiting.
  const before = first.rule === 'deadline-passed' && pod && !hasStarted(pod) ? waitingCauses(facts, subject) : []
  return [...before, { log: shownLines(log), ...first }, ...others]
}
