// The library: the engine that the webhook and the command use. This is the one place where it meets the clock.
import { type AdmissionReviewResponse, respond } from './admission/response.js'
import { decide, type Route, readReview } from './admission/review.js'
import { runCheck } from './commands/check-and-repair.js'
import { kindOf, optionsOf, pathOf, pathsOf } from './commands/library-arguments.js'
import { recordOf } from './common/json.js'
import { notAmong } from './common/suggest.js'
import type { Finding as EngineFinding } from './engine/findings.js'
import { judgeBuild } from './engine/judge-build.js'
import { judgePod, patchPod } from './engine/judge-pod.js'
import type { PatchOperation } from './engine/patch.js'
import { patchBuild } from './engine/patch-build.js'
import { published, type Report } from './engine/results.js'
import { buildKindOf } from './manifests/kinds.js'
import { isBuildKind } from './platforms/openshift/object.js'
import { SHIPWRIGHT_API_VERSION, shipwrightKindOf } from './platforms/shipwright/kinds.js'
import type { NotEvaluated } from './policy/cel/evaluation.js'
import type { Policy } from './policy/policy.js'
import { findPolicyFile } from './repository/find-policy.js'
import { loadPolicy as loadPolicyFile } from './repository/load-policy.js'
import { RULES } from './rules/index.js'
import type { RuleInfo } from './rules/rule.js'

export { MalformedReview } from './admission/review.js'
export { BuildgateError } from './common/errors.js'
export type { Build, BuildConfig, BuildVolume } from './generated/api.js'
export type { AdmissionReviewResponse, PatchOperation, Policy, Report }

export type Finding = Pick<EngineFinding, 'rule' | 'severity' | 'field' | 'path' | 'message' | 'remedy'>
export type Rule = Pick<RuleInfo, 'id' | 'severity' | 'summary' | 'reason'>

export interface Options {
  /** From `loadPolicy`. */
  policy?: Policy
  /** By default, the object's own. */
  namespace?: string
  /** For a policy that selects namespaces by label. Without them, the strictest entry that might match holds. */
  namespaceLabels?: Record<string, string>
  /** For house rules that read `namespaceObject`. */
  namespaceAnnotations?: Record<string, string>
  /** For the end dates of exemptions. By default, `Date.now()`. */
  now?: number
}

/** The flags of `buildgate check`. The policy's `check` section gives those that are left out. */
export interface CheckOptions extends Omit<Options, 'namespaceLabels' | 'namespaceAnnotations'> {
  /** For the objects that name none. */
  namespace?: string
  parameters?: Record<string, string>
  ignore?: string[]
  /** Helm values files. */
  values?: string[]
  /** Files and folders of Shipwright strategies. */
  strategies?: string[]
  /** Whether kustomize and Helm may be run. By default they are. */
  render?: boolean
  /** In seconds, for one run of either. */
  renderTimeout?: number
  sourceRoot?: string
  /** The checkout of each repository, by its URL. */
  sources?: Record<string, string>
  /** The branch that the working tree will merge into. By default the CI system or git says. */
  targetBranch?: string
  baseline?: string
  writeBaseline?: string
  quiet?: boolean
  fix?: boolean
}

function contextOf(caller: string, options: Options | undefined): Options {
  const { policy, namespace, namespaceLabels, namespaceAnnotations, now = Date.now() } = optionsOf(caller, options)
  return { policy, namespace, namespaceLabels, namespaceAnnotations, now: Number(now) }
}

export const rules: readonly Rule[] = RULES.map(({ id, severity, summary, reason }) => ({
  id,
  severity,
  summary,
  reason,
}))

/** The policy file that the command would use in a folder: the nearest, up to the repository's root. */
export const findPolicy = (folder = '.'): string | undefined => findPolicyFile(pathOf('findPolicy', folder))

/** Throws a BuildgateError that names the file, the line and the cause. */
export function loadPolicy(file: string): { policy: Policy; warnings: string[] } {
  const { policy, warnings } = loadPolicyFile(pathOf('loadPolicy', file))
  return { policy, warnings }
}

/** What `/validate` says of a BuildConfig, a Build or a Pod. Any other kind is allowed, unless it holds objects. */
export function validate(
  object: unknown,
  options?: Options & { oldObject?: unknown },
): { allowed: boolean; findings: Finding[]; notEvaluated?: NotEvaluated[] } {
  const written = kindOf('validate', object)
  const context = { ...contextOf('validate', options), oldObject: options?.oldObject ?? undefined }
  const { apiVersion } = recordOf(object)
  const shipwright = shipwrightKindOf(apiVersion, written)
  if (shipwright && apiVersion !== SHIPWRIGHT_API_VERSION) return { allowed: true, findings: [] }
  const kind =
    shipwright ??
    (written === 'Pod' || isBuildKind(written) ? written : buildKindOf(recordOf(object), written || undefined))
  if (!kind) return { allowed: true, findings: [] }
  const { allowed, findings, notEvaluated } =
    kind === 'Pod' ? judgePod(object, context) : judgeBuild(object, kind, context)
  return {
    allowed,
    findings: findings.map(({ rule, severity, field, path, message, remedy }) => ({
      rule,
      severity,
      field,
      path,
      message,
      remedy,
    })),
    ...(notEvaluated.length > 0 && { notEvaluated }),
  }
}

/** The JSON Patch that `/mutate` makes for a new Build or Pod. The object is left as it is. */
export function mutate(object: unknown, options?: Options): PatchOperation[] {
  const [kind, context] = [kindOf('mutate', object), contextOf('mutate', options)]
  // A copy, since the patch shares its values with the policy and the object.
  if (kind === 'Pod') return structuredClone(patchPod(object, context).patch)
  return kind === 'Build' ? structuredClone(patchBuild(object, context)) : []
}

const ROUTES: Route[] = ['validate', 'mutate']

/** The answer to an AdmissionReview. Throws a MalformedReview for anything else. */
export function review(
  route: Route,
  admissionReview: unknown,
  options?: Omit<Options, 'namespace'>,
): AdmissionReviewResponse {
  if (!ROUTES.includes(route)) throw notAmong("review's route", typeof route === 'string' ? route : undefined, ROUTES)
  const request = readReview(admissionReview)
  return respond(request, decide(route, request, contextOf('review', options)))
}

/** `buildgate check`. */
export async function check(paths: string[], options?: CheckOptions): Promise<Report> {
  const { parameters = {}, sources = {}, now = Date.now(), fix, ...rest } = optionsOf('check', options)
  const { report } = await runCheck(pathsOf(paths), {
    ...rest,
    now: Number(now),
    parameters: new Map(Object.entries(parameters).map(([name, value]) => [name, String(value)])),
    sources: new Map(Object.entries(sources)),
    repair: fix ? 'fix' : undefined,
  })
  return published(report)
}
