// On an update only new errors deny, so that a stored object stays editable.

import type { Finding, Verdict } from './findings.js'
import { isError, soften } from './findings.js'
import { matcherOf } from './identity.js'

/** Turns the errors that the old object had too into warnings, but for those of the rules in `except`. */
export function forgiveOld<V extends Verdict>(verdict: V, old: Verdict, except: string[] = []): V {
  const wasThere = matcherOf([...old.findings, ...old.audited].filter(isError))
  const weigh = (finding: Finding): Finding =>
    isError(finding) && !except.includes(finding.rule) && wasThere(finding) ? soften(finding, 'update') : finding
  const findings = verdict.findings.map(weigh)
  return { ...verdict, allowed: !findings.some(isError), findings, audited: verdict.audited.map(weigh) }
}

export const hasErrors = ({ allowed, audited }: Verdict): boolean => !allowed || audited.some(isError)
