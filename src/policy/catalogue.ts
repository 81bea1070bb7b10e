// What compiling a policy needs to know of the rules and the libraries, which lie outside it.

import type { Path } from '../common/path.js'
import { hint } from '../common/suggest.js'
import { quote } from '../common/text.js'
import type { DecodeFaults } from '../platforms/decoder.js'
import type { PlannedVolume } from '../platforms/openshift/mount-plan.js'
import type { Libraries } from './cel/compiler.js'
import { PolicyFault } from './fault.js'
import type { Severity } from './written.js'

export interface KnownRule {
  id: string
  locked?: boolean
}

export interface Catalogue {
  rules: readonly KnownRule[]
  /** Loaded on demand, since most policies have no house rule. */
  libraries: Libraries
  /** What the volume rules say of a list of volumes that lies in `raw`. */
  judgeVolumes(
    list: DecodeFaults & { mountPlan: PlannedVolume[]; raw: unknown },
  ): { path: Path; severity: Severity; message: string }[]
}

export function knownRule(rules: readonly KnownRule[], id: string, path: Path): KnownRule {
  const rule = rules.find((known) => known.id === id)
  if (rule) return rule
  const ids = rules.map((known) => known.id)
  throw new PolicyFault(path, `unknown rule id ${quote(id)}; ${hint(id, ids, '`buildgate rules` lists them')}`)
}

export function refuseUnchangeableRule(rules: readonly KnownRule[], id: string, path: Path): void {
  if (knownRule(rules, id, path).locked)
    throw new PolicyFault(path, `${id} says that something could not be judged, so no policy changes it`)
}
