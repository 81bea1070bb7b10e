// The policy as the engine uses it.

import type { Path } from '../common/path.js'
import { asBytes, type Matcher } from '../common/wildcard.js'
import type { FileLine } from './document.js'
import type { HouseRule } from './house-rules.js'
import type { Labels, Selector } from './selector.js'
import { DEFAULT_SETTINGS, type Settings, strictest } from './settings.js'
import type { PolicyFile, WrittenCheck } from './written.js'

export type { Mode, Severity } from './written.js'
export type { Labels, Settings }

export interface NamespaceEntry {
  matches: Matcher
  selects?: Selector
  settings: Settings
}

export interface Exemption {
  /** These three take text that has been through `asBytes`. */
  rule: Matcher
  namespace: Matcher
  name: Matcher
  reason: string
  /** The first millisecond in which it no longer holds. */
  end: number
}

/** The `check` section. Its paths can be opened as they are; `ignore` holds globs, which are relative to `folder`. */
export interface CheckSettings extends Omit<WrittenCheck, 'params'> {
  /** The policy file's. */
  folder: string
  params: ReadonlyMap<string, string>
}

export interface Policy {
  settings: Settings
  namespaces: NamespaceEntry[]
  exemptions: Exemption[]
  houseRules: HouseRule[]
  check?: CheckSettings
  /** The file that it was compiled from. */
  origin?: { written: PolicyFile; placeOf(path: Path): FileLine }
}

export const NO_POLICY: Policy = { settings: DEFAULT_SETTINGS, namespaces: [], exemptions: [], houseRules: [] }

/** Whether the labels of a namespace can change what holds in it. */
export const hasSelectors = ({ namespaces }: Policy): boolean => namespaces.some(({ selects }) => selects)

/** Undefined where that depends on labels that are not known. */
export const appliesTo = (
  { matches, selects }: NamespaceEntry,
  namespace: string,
  labels?: Labels,
): boolean | undefined => matches(namespace) && (!selects || selects(namespace, labels))

/** Without `labels` the namespace has not been seen, and gets the strictest of all that it might get once it is. */
export function settingsFor(policy: Policy, namespace: string, labels?: Labels): Settings {
  const possible: Settings[] = []
  for (const entry of policy.namespaces) {
    const applies = appliesTo(entry, namespace, labels)
    if (applies) return possible.reduce(strictest, entry.settings)
    if (applies === undefined) possible.push(entry.settings)
  }
  return possible.reduce(strictest, policy.settings)
}

/**
 * The policy for reports, where a Namespace may be missing for good: an entry that needs its labels is passed over.
 * So a laxer entry is not granted, and a stricter one gives no error that may be false.
 */
export const passingOverUnknownLabels = (policy: Policy): Policy => ({
  ...policy,
  namespaces: policy.namespaces.map(({ selects, ...entry }) => ({
    ...entry,
    selects: selects && ((namespace, labels) => selects(namespace, labels) ?? false),
  })),
})

/** The exemptions in force for an object that answers to any of `names`. */
export function exemptionsFor({ exemptions }: Policy, namespace: string, names: string[], now: number): Exemption[] {
  if (exemptions.length === 0) return exemptions
  const [where, who] = [asBytes(namespace), names.map(asBytes)]
  return exemptions.filter((exemption) => now < exemption.end && exemption.namespace(where) && who.some(exemption.name))
}

/** The policy as it would be with enforcement on everywhere. */
export function enforced(policy: Policy): Policy {
  const on = (scope: Settings): Settings => ({ ...scope, mode: 'enforce' })
  return {
    ...policy,
    settings: on(policy.settings),
    namespaces: policy.namespaces.map((entry) => ({ ...entry, settings: on(entry.settings) })),
  }
}
