// On an update only new errors deny, so that a stored object stays editable.
import { recordOf, textOf } from '../common/json.js'
import { childOf, valueAt } from '../common/path.js'
import { shortened } from '../common/text.js'
import { type Finding, isError, soften, type Verdict } from './findings.js'

/** Beyond any valid name. One item may hold a thousand findings. */
const LONGEST_NAME = 300

/** The same for the same fault, wherever it has moved to in a list. */
function fingerprint({ rule, identity, variant = '', path }: Finding, object: unknown): string {
  if (identity !== undefined) return JSON.stringify([rule, identity, variant])
  const value = valueAt(object, path)
  const isTelling = value !== undefined && value !== '' && typeof value !== 'object'
  // With no value to go by, the fault is known by the names of the items that it lies in.
  let parent = object
  const steps = path.map((step) => {
    parent = childOf(parent, step)
    return typeof step === 'string' ? step : isTelling ? '' : shortened(textOf(recordOf(parent).name), LONGEST_NAME)
  })
  return JSON.stringify([rule, steps, isTelling ? value : null])
}

export interface Judged {
  verdict: Verdict
  /** What the findings' paths point into. */
  object: unknown
}

/** Turns the errors that the old object had too into warnings. */
export function forgiveOld({ verdict, object }: Judged, old: Judged): Verdict {
  const counts = new Map<string, number>()
  for (const finding of [...old.verdict.findings, ...old.verdict.audited].filter(isError)) {
    const key = fingerprint(finding, old.object)
    counts.set(key, (counts.get(key) ?? 0) + 1)
  }
  const weigh = (finding: Finding): Finding => {
    const key = isError(finding) ? fingerprint(finding, object) : ''
    const count = counts.get(key) ?? 0
    counts.set(key, count - 1)
    return count > 0 ? soften(finding, 'update') : finding
  }
  const findings = verdict.findings.map(weigh)
  return { ...verdict, allowed: !findings.some(isError), findings, audited: verdict.audited.map(weigh) }
}

export const hasErrors = ({ allowed, audited }: Verdict): boolean => !allowed || audited.some(isError)
