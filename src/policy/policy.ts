// The policy as the engine uses it.

import { asBytes, type Matcher } from '../common/wildcard.js'
import { type Changes, changed } from './changes.js'
import type { HouseRule } from './house-rules.js'
import type { JoinedFiles } from './joined-files.js'
import type { Labels, Selector } from './selector.js'
import { DEFAULT_SETTINGS, type Params, type Settings, strictest } from './settings.js'
import type { WrittenCheck, WrittenExemption } from './written.js'

export type { Mode, Severity } from './written.js'
export type { Labels, Settings }

export interface NamespaceEntry {
  matches: Matcher
  selects?: Selector
  /** Whether later entries that match apply too. */
  continues: boolean
  changes: Changes
}

export interface Exemption {
  /** These three take text that has been through `asBytes`. */
  rule: Matcher
  namespace: Matcher
  name: Matcher
  reason: string
  /** The first millisecond in which it no longer holds. */
  end: number
  written: WrittenExemption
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
  /** The files that it was compiled from. */
  origin?: JoinedFiles
}

export const NO_POLICY: Policy = { settings: DEFAULT_SETTINGS, namespaces: [], exemptions: [], houseRules: [] }

/** Whether the labels of a namespace can change what holds in it. */
export const hasSelectors = ({ namespaces }: Policy): boolean => namespaces.some(({ selects }) => selects)

export const readsNamespaceObject = ({ houseRules }: Policy): boolean =>
  houseRules.some(({ inputs }) => inputs.has('namespaceObject'))

/** Undefined where that depends on labels that are not known. */
export const appliesTo = (
  { matches, selects }: NamespaceEntry,
  namespace: string,
  labels?: Labels,
): boolean | undefined => matches(namespace) && (!selects || selects(namespace, labels))

/** Without `labels` the namespace has not been seen, and gets the strictest of all that it might get once it is. */
export function settingsFor(policy: Policy, namespace: string, labels?: Labels): Settings {
  const possible: Settings[] = []
  let { settings } = policy
  for (const entry of policy.namespaces) {
    const applies = appliesTo(entry, namespace, labels)
    if (applies === false) continue
    const next = changed(settings, entry.changes)
    if (applies) settings = next
    else if (entry.continues) settings = strictest(settings, next)
    else possible.push(next)
    if (applies && !entry.continues) break
  }
  return possible.reduce(strictest, settings)
}

/** The indexes of the entries that match, whether they are reached or not. Those that need unknown labels are left out. */
export function matchingEntries(
  { namespaces }: Policy,
  namespace: string,
  labels?: Labels,
): { applied: number[]; hidden: number[] } {
  const matching = namespaces.flatMap((entry, index) => (appliesTo(entry, namespace, labels) ? [index] : []))
  const end = matching.findIndex((index) => !namespaces[index]?.continues) + 1 || matching.length
  return { applied: matching.slice(0, end), hidden: matching.slice(end) }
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

/** The policy as it would be with enforcement on everywhere, and for every rule that is only audited. */
export function enforced(policy: Policy): Policy {
  const unaudited = (rules: Settings['rules']): Settings['rules'] =>
    new Map([...rules].map(([id, setting]) => [id, setting === 'audit' ? undefined : setting]))
  const { settings, namespaces } = policy
  return {
    ...policy,
    settings: { ...settings, mode: 'enforce', rules: unaudited(settings.rules) },
    namespaces: namespaces.map(({ changes, ...entry }) => ({
      ...entry,
      changes: { ...changes, replaced: { ...changes.replaced, mode: 'enforce' }, rules: unaudited(changes.rules) },
    })),
  }
}

/** The policy with these params in every namespace. */
export function withParams(policy: Policy, params: Params): Policy {
  const { settings, namespaces } = policy
  return {
    ...policy,
    settings: { ...settings, params: settings.params.map((own) => ({ ...own, ...params })) },
    namespaces: namespaces.map(({ changes, ...entry }) => ({
      ...entry,
      changes: { ...changes, params: { ...changes.params, ...params } },
    })),
  }
}
