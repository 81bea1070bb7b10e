import { byteLength, plural, shortened } from '../common/text.js'
import { type Finding, isError } from '../engine/findings.js'
import type { AdmissionRequest, Decision } from './review.js'

export interface AdmissionResponse {
  uid: string
  allowed: boolean
  status?: {
    code: 403
    reason: 'Forbidden'
    message: string
    details: { causes: { reason: string; field: string; message: string }[] }
  }
  warnings?: string[]
  auditAnnotations?: Record<string, string>
  patchType?: 'JSONPatch'
  patch?: string
}

export interface AdmissionReviewResponse {
  apiVersion: 'admission.k8s.io/v1'
  kind: 'AdmissionReview'
  response: AdmissionResponse
}

// Past 4,096 in all, the API server cuts each warning to 256 and drops the later ones. Other webhooks share that total.
const LONGEST_WARNING = 256
const ALL_WARNINGS = 4096 - 100

const MOST_ERRORS = 1000

const lineOf = ({ field, rule }: Finding, text: string): string => `${field && `${field}: `}${text} [${rule}]`

/** A finding too long for one warning takes two, so that its remedy is not cut off. */
function warningsOf(finding: Finding): string[] {
  const whole = lineOf(finding, finding.message)
  if (whole.length <= LONGEST_WARNING) return [whole]
  const field = shortened(finding.field, 100)
  const room = LONGEST_WARNING - lineOf({ ...finding, field }, '').length
  return [finding.problem, finding.remedy].map((text) => lineOf({ ...finding, field }, shortened(text, room)))
}

function fittedWarnings(findings: Finding[]): string[] {
  const warnings: string[] = []
  let bytes = 0
  // Errors that were let through matter most, so they come first.
  for (const [index, finding] of findings.toSorted((a, b) => Number(!a.softenedBy) - Number(!b.softenedBy)).entries()) {
    const lines = warningsOf(finding)
    bytes += byteLength(lines.join(''))
    if (bytes > ALL_WARNINGS)
      return [...warnings, `${plural(findings.length - index, 'more warning')}: \`buildgate check\` lists them all`]
    warnings.push(...lines)
  }
  return warnings
}

/** Holds nothing that varies between calls: the build controller retries at once when a denial's text changes. */
function statusOf(kind: string, all: Finding[]): NonNullable<AdmissionResponse['status']> {
  const errors = all.slice(0, MOST_ERRORS)
  const lines = errors.map((error) => `\n- ${lineOf(error, error.message)}`)
  if (all.length > MOST_ERRORS) lines.push(`\n- the rest are beyond the limit of ${MOST_ERRORS} in one answer`)
  return {
    code: 403,
    reason: 'Forbidden',
    message: `this ${kind} has ${plural(all.length, 'error')}:${lines.join('')}`,
    details: {
      causes: errors.map(({ rule, field, message }) => ({
        reason: 'FieldValueInvalid',
        field,
        message: `${message} [${rule}]`,
      })),
    },
  }
}

export const ruleIds = (findings: { rule: string }[]): string[] => [...new Set(findings.map(({ rule }) => rule))]

function auditAnnotationsOf({
  verdict: { findings, audited, exempted, notEvaluated },
  patch,
}: Decision): Record<string, string> | undefined {
  if (findings.length + audited.length + exempted.length + notEvaluated.length + patch.length === 0) return undefined
  const annotations: Record<string, string> = {}
  const note = (key: string, list: { rule: string }[]): void => {
    if (list.length > 0) annotations[key] = ruleIds(list).join(',')
  }
  const isSoftened = ({ softenedBy }: Finding): boolean => softenedBy === 'mode'
  note('denied', findings.filter(isError))
  note('would-deny', [...findings.filter(isSoftened), ...audited.filter(isError)])
  note(
    'warned',
    findings.concat(audited).filter((finding) => !isError(finding) && !isSoftened(finding)),
  )
  note('not-evaluated', notEvaluated)
  note('exempted', exempted)
  if (patch.length > 0) annotations.patched = plural(patch.length, 'operation')
  return annotations
}

export function respond({ uid, kind }: AdmissionRequest, decision: Decision): AdmissionReviewResponse {
  const {
    verdict: { allowed, findings },
    patch,
  } = decision
  const response: AdmissionResponse = { uid, allowed }
  if (!allowed) response.status = statusOf(kind ?? 'object', findings.filter(isError))
  if (!findings.every(isError)) response.warnings = fittedWarnings(findings.filter((finding) => !isError(finding)))
  const annotations = auditAnnotationsOf(decision)
  if (annotations) response.auditAnnotations = annotations
  if (patch.length > 0) {
    response.patchType = 'JSONPatch'
    response.patch = Buffer.from(JSON.stringify(patch)).toString('base64')
  }
  return { apiVersion: 'admission.k8s.io/v1', kind: 'AdmissionReview', response }
}
