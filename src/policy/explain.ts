// Which parts of a policy file hold for a namespace and a name, and why.
import { recordOf } from '../common/json.js'
import { formatPath, type Path } from '../common/path.js'
import { either, quote, shortened } from '../common/text.js'
import { asBytes } from '../common/wildcard.js'
import type { FileLine } from './document.js'
import { appliesTo, type Labels, type NamespaceEntry, type Policy } from './policy.js'
import { holds, requirementsOf } from './selector.js'
import type { Requirement, WrittenEntry, WrittenSettings } from './written.js'

/** One entry of a policy, held against one object. */
export interface ExplanationLine extends Partial<FileLine> {
  topic: 'namespace' | 'setting' | 'exemption' | 'image' | 'default' | 'house rule'
  /** Its path in its file. */
  entry: string
  applies: boolean
  why: string
}

export const stepAt = (
  policy: Policy,
  topic: ExplanationLine['topic'],
  path: Path,
  applies: boolean,
  why: string,
): ExplanationLine => ({
  topic,
  ...policy.origin?.placeOf(path),
  entry: formatPath(path),
  applies,
  why,
})

const spelt = ({ key, operator, values = [] }: Requirement): string =>
  `${key} ${operator}${values.length > 0 ? ` (${values.join(', ')})` : ''}`

function whyEntry(
  { match, selector }: WrittenEntry,
  entry: NamespaceEntry,
  namespace: string,
  labels?: Labels,
): string {
  const patterns = shortened(either(match?.map(quote) ?? []), 200)
  if (!entry.matches(namespace))
    return namespace ? `${quote(namespace)} does not match ${patterns}` : 'the object names no namespace: give -n'
  const requirements = requirementsOf(selector ?? {})
  const unmet = requirements.find((requirement) => holds(requirement, namespace, labels) === false)
  if (unmet) return `the labels do not meet ${spelt(unmet)}`
  if (appliesTo(entry, namespace, labels) === undefined)
    return 'its selector needs labels, and no file holds the Namespace'
  const reasons = [
    match && `${quote(namespace)} matches ${patterns}`,
    requirements.length > 0 && `the labels meet ${requirements.map(spelt).join(' and ')}`,
  ]
  return reasons.filter(Boolean).join(', and ') || 'an empty selector takes every namespace'
}

/** Each setting that is written, by its name. */
function settingsIn(
  { mode, rules, volumes, images }: WrittenSettings,
  base: Path,
): [string, { path: Path; value: unknown }][] {
  const leaves: [Path, unknown][] = Object.entries({ rules, volumes, images }).flatMap(([section, keys]) =>
    Object.entries(recordOf(keys)).map(([key, value]): [Path, unknown] => [[section, key], value]),
  )
  if (mode) leaves.unshift([['mode'], mode])
  return leaves.map(([path, value]) => [formatPath(path), { path: [...base, ...path], value }])
}

function shown(value: unknown): string {
  if (!Array.isArray(value)) return String(value || 'off')
  return shortened(`[${value.map((item) => recordOf(item).name ?? item).join(', ')}]`, 200)
}

/** The entries up to the one that holds, and then every setting in force. An entry that needs unknown labels is passed over. */
export function namespaceSteps(policy: Policy, namespace: string, labels?: Labels): ExplanationLine[] {
  const written = policy.origin?.written ?? {}
  const chosen = policy.namespaces.findIndex((entry) => appliesTo(entry, namespace, labels))
  const entries = policy.namespaces.slice(0, chosen < 0 ? undefined : chosen + 1).map((entry, index) => {
    const why = whyEntry(written.namespaces?.[index] ?? {}, entry, namespace, labels)
    return stepAt(policy, 'namespace', ['namespaces', index], index === chosen, why)
  })
  const inForce = new Map([
    ...settingsIn(written, []),
    ...settingsIn(written.namespaces?.[chosen] ?? {}, ['namespaces', chosen]),
  ])
  return [
    ...entries,
    ...[...inForce.values()].map(({ path, value }) => stepAt(policy, 'setting', path, true, shown(value))),
  ]
}

/** The exemptions for the namespace. `exempted` holds the rule of each finding that one of them took away. */
export function exemptionSteps(
  policy: Policy,
  namespace: string,
  names: string[],
  now: number,
  exempted: string[],
): ExplanationLine[] {
  return policy.exemptions.flatMap((exemption, index) => {
    const written = policy.origin?.written.exemptions?.[index]
    if (!written || !exemption.namespace(asBytes(namespace))) return []
    const step = (applies: boolean, why: string): ExplanationLine[] => [
      stepAt(policy, 'exemption', ['exemptions', index], applies, why),
    ]
    if (!names.map(asBytes).some(exemption.name)) return step(false, `it is for the name ${quote(written.name)}`)
    if (now >= exemption.end) return step(false, `it expired after ${written.expires}`)
    const rules = [...new Set(exempted)].filter(exemption.rule)
    if (rules.length === 0) return step(false, `it is in force, but no finding is of the rule ${quote(written.rule)}`)
    return step(true, `it spares ${rules.join(', ')} through ${written.expires}: ${written.reason}`)
  })
}
