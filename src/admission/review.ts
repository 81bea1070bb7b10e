// An AdmissionReview to the engine, and its verdict back.

import { isRecord, type JsonRecord, listOf, recordOf, textOf } from '../common/json.js'
import { type Context, Findings, NOTHING_TO_SAY, type Verdict } from '../engine/findings.js'
import { judgeBuild } from '../engine/judge-build.js'
import { judgePod, patchPod } from '../engine/judge-pod.js'
import type { PatchOperation } from '../engine/patch.js'
import { patchBuild } from '../engine/patch-build.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { BUILD_GROUP, isBuildKind } from '../platforms/openshift/object.js'
import { SHIPWRIGHT_API_VERSION, shipwrightKindOf } from '../platforms/shipwright/kinds.js'
import type { RequestInfo, UserInfo } from '../policy/cel/scope.js'

export type Route = 'validate' | 'mutate'

/** The body is no AdmissionReview. The message says why. */
export class MalformedReview extends Error {
  override name = 'MalformedReview'
}

export interface AdmissionRequest extends RequestInfo {
  uid: string
  /** Absent where the kind is not ours. */
  kind: AnyBuildKind | 'Pod' | undefined
  namespace: string
  name: string
  object: unknown
  oldObject: unknown
}

export interface Decision {
  verdict: Verdict
  patch: PatchOperation[]
}

function kindOf(request: JsonRecord): AdmissionRequest['kind'] {
  // Containers added to a running pod arrive as an update of the whole pod.
  if (request.subResource && request.subResource !== 'ephemeralcontainers') return undefined
  const { group = '', version, kind = recordOf(request.object).kind } = recordOf(request.kind)
  if (kind === 'Pod') return group === '' ? kind : undefined
  // The API server converts v1alpha1 for us, since the registration names v1beta1 alone.
  if (`${group}/${version}` === SHIPWRIGHT_API_VERSION) return shipwrightKindOf(SHIPWRIGHT_API_VERSION, kind)
  return isBuildKind(kind) && (group === BUILD_GROUP || group === '') ? kind : undefined
}

function userOf(userInfo: unknown): UserInfo | undefined {
  if (!isRecord(userInfo)) return undefined
  const texts = (list: unknown): string[] => listOf(list).map(textOf)
  const extra = Object.entries(recordOf(userInfo.extra)).map(([key, values]) => [key, texts(values)] as const)
  return {
    username: textOf(userInfo.username),
    uid: textOf(userInfo.uid),
    groups: texts(userInfo.groups),
    extra: Object.fromEntries(extra),
  }
}

export const requestInfoOf = ({ operation, userInfo, dryRun }: JsonRecord): RequestInfo => ({
  operation: textOf(operation),
  userInfo: userOf(userInfo),
  dryRun: dryRun === true,
})

export function readReview(body: unknown): AdmissionRequest {
  const { apiVersion, kind, request } = recordOf(body)
  if (kind !== 'AdmissionReview') throw new MalformedReview('the body is not an AdmissionReview')
  if (apiVersion !== 'admission.k8s.io/v1')
    throw new MalformedReview("the AdmissionReview's apiVersion is not admission.k8s.io/v1")
  if (!isRecord(request)) throw new MalformedReview('the AdmissionReview has no request')
  const { uid, object } = request
  if (typeof uid !== 'string' || uid === '') throw new MalformedReview('the AdmissionReview has no request.uid')
  const metadata = recordOf(recordOf(object).metadata)
  const { operation, userInfo, dryRun } = requestInfoOf(request)
  return {
    uid,
    kind: kindOf(request),
    operation,
    namespace: textOf(request.namespace) || textOf(metadata.namespace),
    name: textOf(metadata.name) || textOf(request.name) || textOf(metadata.generateName),
    object,
    oldObject: operation === 'UPDATE' ? request.oldObject : undefined,
    userInfo,
    dryRun,
  }
}

const UNTOUCHED: Decision = { verdict: NOTHING_TO_SAY, patch: [] }

function dispatch(
  route: Route,
  request: AdmissionRequest,
  { policy, now, namespaceLabels, namespaceAnnotations, isSmall }: Context,
): Decision {
  const { kind, operation, object, oldObject, namespace } = request
  const context = { policy, now, namespace, namespaceLabels, namespaceAnnotations, request, oldObject, isSmall }
  if (!kind || (operation !== 'CREATE' && (operation !== 'UPDATE' || route === 'mutate'))) return UNTOUCHED
  if (route === 'validate')
    return { verdict: kind === 'Pod' ? judgePod(object, context) : judgeBuild(object, kind, context), patch: [] }
  if (kind === 'Pod') return patchPod(object, context)
  return kind === 'Build' ? { ...UNTOUCHED, patch: patchBuild(object, context) } : UNTOUCHED
}

/** Never throws: a bug becomes a denial, since an HTTP error would admit the object under `failurePolicy: Ignore`. */
export function decide(route: Route, request: AdmissionRequest, context: Context): Decision {
  try {
    return dispatch(route, request, context)
  } catch (error) {
    const findings = new Findings(context, { namespace: request.namespace })
    findings.addBug(error, `/${route}`)
    return { verdict: findings.verdict(), patch: [] }
  }
}
