// What each `status.reason` of a Build means, as the build controller and the builder set them.

import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { dataUses } from '../../platforms/openshift/data-uses.js'
import { type Facts, textAt } from '../../platforms/openshift/facts.js'
import { type OpenShiftBuild, OUTPUT, SOURCE, STRATEGY } from '../../platforms/openshift/object.js'
import type { Cause, CauseSubject } from './catalogue.js'

const AGAIN = 'Start the build again.'

const inStrategy = ({ strategy }: OpenShiftBuild, key: string): Path => [...(strategy?.path ?? STRATEGY), key]

const REASONS: Record<string, (build: OpenShiftBuild) => Cause> = {
  InvalidOutputReference: ({ output }) => ({
    rule: 'output-unresolved',
    path: [...OUTPUT, 'to'],
    problem: `OpenShift cannot find where to push ${quote(output?.name ?? '')}.`,
    remedy: 'Create its ImageStream. If that exists, the cluster has no registry of its own: push to a DockerImage.',
    isSymptom: true,
  }),
  InvalidImageReference: (build) => ({
    rule: 'image-not-found',
    path: build.source.images?.length ? ['spec'] : inStrategy(build, 'from'),
    problem: 'An ImageStream, tag or image that the build starts from does not exist.',
    remedy: 'Import it, or correct its name and namespace.',
    isSymptom: true,
  }),
  CannotRetrieveServiceAccount: ({ spec }) => ({
    rule: 'service-account-missing',
    path: ['spec', 'serviceAccount'],
    problem: `OpenShift cannot read the service account ${quote(spec.serviceAccount || 'builder')}.`,
    remedy: 'Create it, or correct the name.',
    isSymptom: true,
  }),
  MissingPushSecret: ({ spec }) => ({
    rule: 'object-missing',
    path: [...OUTPUT, 'pushSecret', 'name'],
    problem: `There is no Secret ${quote(spec.output?.pushSecret?.name ?? '')}, and the pod waits for it.`,
    remedy: 'Create it, or correct the name.',
    isSymptom: true,
  }),
  UnresolvableEnvironmentVariable: (build) => ({
    rule: 'env-unresolved',
    path: inStrategy(build, 'env'),
    problem: 'A variable takes its value from a Secret, ConfigMap, key or field that was not there.',
    remedy: `Create it, or correct the valueFrom. ${AGAIN}`,
    isSymptom: true,
  }),
  CannotCreateBuildPodSpec: () => ({
    rule: 'pod-refused',
    path: ['spec'],
    problem: 'The build controller cannot make a pod of this Build.',
    remedy: 'Mend what it names.',
    isSymptom: true,
  }),
  BuildPodExists: () => ({
    rule: 'pod-exists',
    path: [],
    problem: 'An older pod has the name that the build pod needs.',
    remedy: `Delete that pod. ${AGAIN}`,
  }),
  BuildPodDeleted: () => ({
    rule: 'pod-deleted',
    path: [],
    problem: 'The build pod was deleted before it ended, by someone or by the draining of its node.',
    remedy: AGAIN,
  }),
  FetchSourceFailed: ({ source }) => ({
    rule: 'clone-failed',
    path: [...SOURCE, source.git ? 'git' : 'binary'],
    problem: 'The source could not be fetched.',
    remedy: source.git
      ? `Check its uri and ref, and ${source.sourceSecret ? 'the login in' : 'whether it needs a'} source.sourceSecret.`
      : 'Upload it again, with "oc start-build --from-dir".',
  }),
  FetchImageContentFailed: () => ({
    rule: 'input-image-failed',
    path: [...SOURCE, 'images'],
    problem: 'The files of an input image could not be fetched.',
    remedy: 'Check the image, its pullSecret and each sourcePath.',
  }),
  InvalidContextDirectory: ({ source }) => ({
    rule: 'context-missing',
    path: [...SOURCE, 'contextDir'],
    problem: `The source has no folder ${quote(source.contextDir ?? '')}.`,
    remedy: "Write it from the repository's root, and check source.git.ref.",
  }),
  ManageDockerfileFailed: (build) => ({
    rule: 'dockerfile-unread',
    path: build.source.dockerfile ? [...SOURCE, 'dockerfile'] : inStrategy(build, 'dockerfilePath'),
    problem: 'The builder could not find or read the Dockerfile.',
    remedy: 'Run "buildgate check" in a checkout of the source.',
  }),
  PullBuilderImageFailed: (build) => ({
    rule: 'pull-failed',
    path: inStrategy(build, build.strategy?.from ? 'from' : 'pullSecret'),
    problem: 'An image that the build starts from could not be pulled.',
    remedy: "Check its name and tag, and that the strategy's pullSecret may read it.",
  }),
  PushImageToRegistryFailed: () => ({
    rule: 'push-failed',
    path: OUTPUT,
    problem: 'The image was built, and could not be pushed.',
    remedy: 'Check output.to, and that output.pushSecret or the service account may write there.',
  }),
  AssembleUserForbidden: (build) => ({
    rule: 'assemble-user-forbidden',
    path: inStrategy(build, 'from'),
    problem: 'The builder image would run assemble as root or as a user with no number, which Source builds forbid.',
    remedy: 'Use a builder image with a numeric USER other than 0, such as USER 1001.',
  }),
  FetchScriptsFailed: (build) => ({
    rule: 'scripts-unfetched',
    path: inStrategy(build, 'scripts'),
    problem: 'None of the Source-to-Image scripts could be fetched.',
    remedy: 'Correct the URL, or leave it out to use .s2i/bin and the scripts of the builder image.',
  }),
  // Only the builder of OpenShift 3 sets this. Today the log tells.
  PostCommitHookFailed: () => ({
    rule: 'post-commit-failed',
    path: ['spec', 'postCommit'],
    problem: 'The postCommit command failed, so the image was not pushed.',
    remedy: 'Mend what its log shows.',
  }),
}

/** The controller's own list, for one who may not list Secrets. */
function missingObjects(message: string, subject: CauseSubject): Cause[] {
  if (!message.startsWith('These resources do not exist:')) return []
  const namesOf = (kind: string): string[] => message.split(`${kind}s [`)[1]?.split(']')[0]?.split(', ') ?? []
  const missing = dataUses(subject).filter(({ role, kind, name }) => role === 'mount' && namesOf(kind).includes(name))
  return missing.map(({ kind, name, path }) => ({
    rule: 'object-missing',
    path,
    problem: `The build controller found no ${kind} ${quote(name)}, and makes no pod without it.`,
    remedy: 'Create it, or correct the name.',
    isSymptom: true,
  }))
}

/** None for a reason that says no more than "it failed". */
export function reasonCauses({ object, events = [] }: Facts, subject: CauseSubject): Cause[] {
  const [reason, message] = [textAt(object, 'status', 'reason'), textAt(object, 'status', 'message')]
  if (!Object.hasOwn(REASONS, reason)) return missingObjects(message, subject)
  const evidence = events.find(
    (event) => event.reason === 'InvalidOutput' && reason === 'InvalidOutputReference',
  )?.message
  const cause = REASONS[reason]?.(subject.openshift)
  return cause ? [{ ...cause, evidence: evidence ?? message }] : []
}
