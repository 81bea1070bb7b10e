// Every cause that `why` can give. The other files of this folder find them.

import type { LoggedStep } from '../../model/logs/reader.js'
import type { Problem } from '../../model/problem.js'
import type { RuleInfo } from '../rule.js'
import type { SubjectWith } from '../subject.js'

/** The first sentence is the summary, and the rest says how the cause is known. */
const DESCRIPTIONS = {
  paused: 'The BuildConfig is paused. Its annotation openshift.io/build-config.paused keeps Builds from starting.',
  'start-failed': 'A trigger could not make a Build. An event that is newer than the latest Build says why.',
  'not-started': 'Nothing has started a Build. No trigger has fired, or all Builds have been deleted.',
  cancelled: 'The Build was cancelled. A user did that, or a later Build with the run policy SerialLatestOnly.',
  'earlier-build': 'The Build waits for another. The run policy lets only one Build of the BuildConfig run at a time.',
  'service-account-missing': 'The service account does not exist. Without serviceAccount, a build uses "builder".',
  'image-awaited': 'A tag holds no image yet. This is only a warning if no BuildConfig is to push the image.',
  'image-not-found': "An image that the build starts from is not in its ImageStream. The Build's status says so.",
  'output-unresolved': 'OpenShift cannot find where to push. The ImageStream is missing, or there is no registry.',
  'env-unresolved': "A variable's valueFrom names something that was not there. The Build's status says so.",
  'admission-denied': "The buildgate webhook denied the Build or its pod. The cluster's event quotes the denial.",
  quota: 'A ResourceQuota does not admit the build. It has no room, or it wants requests or limits to be set.',
  'limit-range': "A LimitRange does not admit the build pod. The build's resources lie outside its bounds.",
  'webhook-unreachable': 'An admission webhook gave no answer. The API server then refuses the Build or its pod.',
  'pod-refused': 'The build pod could not be made. An event or the status has the words of the API server.',
  'pod-exists': "An older pod has the build pod's name. It is usually left over from a deleted Build.",
  'jenkins-awaited': 'No Jenkins has taken up a pipeline build. OpenShift makes no pod for this strategy.',
  unschedulable: 'No node can take the build pod. None has the resources or the labels that it asks for.',
  'mount-failed': 'The node cannot mount a volume, an input or a credential. The events of the pod name it.',
  'container-stuck': "The node cannot start the build pod's containers. The pod's status or its events say why.",
  'out-of-memory': 'The build ran out of memory. The kernel killed the pod, or one of its processes.',
  'deadline-passed': 'The build was stopped at its deadline. The time that the pod spent on its node counts.',
  evicted: 'The node evicted the build pod. The node ran short of memory or of ephemeral storage.',
  'pod-deleted': 'The build pod was deleted before it ended. A user did that, or its node was drained.',
  'clone-failed':
    'The source could not be fetched. The git server refused it or could not be reached, or an upload broke off.',
  'input-image-failed': 'The files of an input image could not be fetched. The image or a sourcePath is missing.',
  'context-missing': 'The source has no such contextDir. The folder is looked for in the commit that was cloned.',
  'dockerfile-unread': 'The builder could not find or read the Dockerfile. It looks in contextDir.',
  'pull-failed':
    'An image could not be pulled. The log tells whether the name, the login, the certificate or the registry is at fault.',
  'post-commit-failed': 'The postCommit command failed. The image is then not pushed.',
  'push-failed':
    'The image was built, and could not be pushed. The log tells whether the login, the certificate or the registry is at fault.',
  'push-login-missing': 'The push Secret has no login for the registry of output.to. The push is then anonymous.',
  'build-number-missing':
    'A Build has no number, which stops the queue. The controller cannot order serial Builds without it.',
  'node-failed': 'The node turned the build pod away or shut down. The build itself is not at fault.',
  'assemble-user-forbidden':
    'The builder image runs as a user that a Source build forbids. It must be a number, and not 0.',
  'assemble-missing': 'The image of a Source build has no assemble script. It is not a Source-to-Image builder image.',
  'scripts-unfetched': 'The scripts of a Source build could not be fetched. The URL in scripts gave none of them.',
  'dockerfile-invalid':
    'buildah could not make sense of an instruction. Its syntax is wrong, or it names an unknown stage or user.',
  'file-missing':
    'A step needs a file that is not there. It was expected in the context, a stage, the image or a volume.',
  'command-missing': 'A step runs a command that the image lacks. The shell then exits with status 127.',
  'not-executable': 'A step runs a file that is not executable. The shell then exits with status 126.',
  'line-endings':
    'A step runs a script with Windows line ends. The kernel then looks for an interpreter that does not exist.',
  'wrong-architecture': 'A step runs a program for another CPU architecture. The kernel reports an exec format error.',
  'permission-denied': "A step's user may not do what the step asks. Files that COPY brought belong to root.",
  'read-only-path': 'A step writes to a read-only folder. Every build volume is mounted read-only.',
  'disk-full': "The build ran out of disk space. Its layers and its context lie in the node's ephemeral storage.",
  'download-refused': 'A server wants a login from a step. The answer has the build volume that lends one.',
  'download-untrusted':
    "A step does not trust a server's certificate. The answer has the build volume that lends the CA.",
  'download-failed': 'A step could not reach a server. The DNS look-up or the connection failed.',
  'package-missing':
    'A step asks for a package that its repository lacks. The name is wrong, or the package is private.',
  'entitlement-missing':
    'A step needs RHEL packages, and has no entitlement. The answer has the build volume that lends one.',
  'log-incomplete':
    'The log stops before the end of the build. The build is still running, was stopped, or the log was cut.',
  'step-failed': 'A step of the build failed. No known cause fits, so the step and its last lines are shown.',
}

const WARNINGS = ['not-started', 'cancelled', 'push-login-missing']

export const CAUSES: readonly RuleInfo[] = Object.entries(DESCRIPTIONS).map(([id, text]) => {
  const [summary = '', ...rest] = text.split('. ')
  return { id, severity: WARNINGS.includes(id) ? 'warning' : 'error', summary, reason: rest.join('. ') }
})

/** A problem that is known from the cluster or from a log. */
export interface Cause extends Problem {
  /** The cluster also reports what the rule object-missing finds, to those who may not list Secrets. */
  rule: keyof typeof DESCRIPTIONS | 'object-missing'
  /** The cluster's own words. */
  evidence?: string
  /** The last lines of the step that failed. */
  log?: string[]
  step?: LoggedStep
  /** The lines of YAML for the build volume that cures it. */
  volume?: string[]
  /** Whether a log fits a known signature, and whether that one is about a login. */
  isRecognised?: boolean
  isLogin?: boolean
  /** Whether it only repeats an error at or under its path, if there is one. */
  isSymptom?: boolean
  /** Whether it may pass with nothing done about it. */
  mayPass?: boolean
}

export type CauseSubject = SubjectWith<'build' | 'openshift'>
