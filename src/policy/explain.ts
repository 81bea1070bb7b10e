// Which parts of a policy file hold for a namespace and a name, and why.
import { recordOf } from '../common/json.js'
import { formatPath, type Path } from '../common/path.js'
import { either, quote, shortened } from '../common/text.js'
import { asBytes } from '../common/wildcard.js'
import type { FileLine } from './document.js'
import { appliesTo, type Labels, matchingEntries, type NamespaceEntry, type Policy } from './policy.js'
import { holds, requirementsOf } from './selector.js'
import type { Requirement, WrittenEntry } from './written.js'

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
  entry: formatPath(path),
  ...policy.origin?.placeOf(path),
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

interface WrittenSetting {
  name: string
  path: Path
  value: unknown
}

function settingsIn(sections: Record<string, unknown>, base: Path): WrittenSetting[] {
  return Object.entries(sections)
    .flatMap(([section, keys]): [Path, unknown][] =>
      typeof keys === 'string'
        ? [[[section], keys]]
        : Object.entries(recordOf(keys)).map(([key, value]) => [[section, key], value]),
    )
    .map(([path, value]) => ({ name: formatPath(path), path: [...base, ...path], value }))
}

function shown({ name, value }: WrittenSetting): string {
  if (name.startsWith('params')) return shortened(JSON.stringify(value), 200)
  if (!Array.isArray(value)) return String(value || 'off')
  return shortened(`[${value.map((item) => recordOf(item).name ?? item).join(', ')}]`, 200)
}

/** Each setting in force, at the entry that last set it, followed by the entries that added to it. */
function settingSteps(policy: Policy, applied: number[]): ExplanationLine[] {
  const written = policy.origin?.written ?? {}
  const levels = applied.map((index): [WrittenEntry, Path] => [
    written.namespaces?.[index] ?? {},
    ['namespaces', index],
  ])
  const inForce = new Map<string, ExplanationLine[]>()
  const unlimited = new Set(['volumes.allowedTypes', 'volumes.allowedCSIDrivers', 'images.allowedRegistries'])
  levels.unshift([written, []])
  for (const [{ mode, rules, volumes, images, params, add }, base] of levels) {
    for (const setting of settingsIn({ mode, rules, volumes, images, params }, base)) {
      inForce.set(setting.name, [stepAt(policy, 'setting', setting.path, true, shown(setting))])
      unlimited.delete(setting.name)
    }
    if (images?.allowedRegistries?.length === 0) unlimited.add('images.allowedRegistries')
    for (const setting of settingsIn({ ...add }, [...base, 'add'])) {
      const isIdle = unlimited.has(setting.name)
      const why = `adds ${shown(setting)}${isIdle ? ', but everything is allowed already' : ''}`
      const earlier = inForce.get(setting.name) ?? []
      inForce.set(setting.name, [...earlier, stepAt(policy, 'setting', setting.path, !isIdle, why)])
    }
  }
  return [...inForce.values()].flat()
}

/** The entries that are reached or hidden, and then every setting in force. An entry that needs unknown labels is passed over. */
export function namespaceSteps(policy: Policy, namespace: string, labels?: Labels): ExplanationLine[] {
  const { applied, hidden } = matchingEntries(policy, namespace, labels)
  const last = applied.find((index) => !policy.namespaces[index]?.continues) ?? policy.namespaces.length
  const entries = policy.namespaces.flatMap((entry, index) => {
    if (index > last && !hidden.includes(index)) return []
    const path = ['namespaces', index]
    const why = whyEntry(policy.origin?.written.namespaces?.[index] ?? {}, entry, namespace, labels)
    const hider = index > last ? `, but ${policy.origin?.nameOf(['namespaces', last], path)} does not continue` : ''
    return stepAt(policy, 'namespace', path, applied.includes(index), why + hider)
  })
  return [...entries, ...settingSteps(policy, applied)]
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
    const { written } = exemption
    if (!exemption.namespace(asBytes(namespace))) return []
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
