// What holds in one namespace.

import type { Matcher } from '../common/wildcard.js'
import type { MountableVolume } from '../platforms/openshift/mount-plan.js'
import { isDefaultVolume } from './defaults.js'
import type { HouseRule } from './house-rules.js'
import { commonScopes, type RegistryLists } from './registries.js'
import type { SourcePolicy } from './source-policy.js'
import type { Mode, RuleSetting } from './written.js'

/** An absent list sets no limit, and an empty list of what is allowed allows nothing. */
export interface Lists extends RegistryLists {
  allowedTypes?: string[]
  allowedCSIDrivers?: string[]
  deniedSecrets?: Matcher[]
  deniedDestinations?: string[]
  defaults: MountableVolume[]
}

export type Params = Readonly<Record<string, unknown>>

export interface Settings extends Lists {
  mode: Mode
  /** Undefined is the rule's own severity. */
  rules: ReadonlyMap<string, RuleSetting | undefined>
  /** One set. A namespace that has not been seen has each that it might get, or none if those are too many. */
  params: Params[]
  /** More than one only in a namespace that has not been seen. */
  sourcePolicies: SourcePolicy[]
  /** The same everywhere; `rules` turns one off. */
  houseRules: HouseRule[]
}

export const DEFAULT_SETTINGS: Settings = {
  mode: 'enforce',
  rules: new Map(),
  params: [{}],
  defaults: [],
  sourcePolicies: [],
  houseRules: [],
}

const MODES: Mode[] = ['enforce', 'warn', 'audit']
/** Undefined is the rule's own severity, which is at least `warning`. */
const SEVERITIES = ['error', undefined, 'warning', 'audit', 'off'] as const

const firstOf = <T>(order: readonly T[], one: T, other: T): T =>
  order.indexOf(one) < order.indexOf(other) ? one : other
export const union = <T>(one: T[], other: T[]): T[] => [...new Set([...one, ...other])]
const common = <T>(one: T[], other: T[]): T[] => one.filter((item) => other.includes(item))

const joined = <T>(one: T | undefined, other: T | undefined, join: (one: T, other: T) => T): T | undefined =>
  one && other ? join(one, other) : (one ?? other)

function strictestRules(one: Settings['rules'], other: Settings['rules']): Settings['rules'] {
  const rules = new Map<string, RuleSetting>()
  for (const id of [...one.keys(), ...other.keys()]) {
    const severity = firstOf(SEVERITIES, one.get(id), other.get(id))
    if (severity) rules.set(id, severity)
  }
  return rules
}

const MOST_PARAM_SETS = 64

export function distinctParams(sets: Params[]): Params[] {
  if (sets.length < 2) return sets
  const distinct = new Map(sets.map((set) => [JSON.stringify(set), set]))
  return distinct.size > MOST_PARAM_SETS ? [] : [...distinct.values()]
}

/** Settings that refuse all that either refuses, and grant only the default volumes that both grant. */
export const strictest = (one: Settings, other: Settings): Settings => ({
  mode: firstOf(MODES, one.mode, other.mode),
  rules: one.rules === other.rules ? one.rules : strictestRules(one.rules, other.rules),
  params: one.params.length > 0 && other.params.length > 0 ? distinctParams(union(one.params, other.params)) : [],
  houseRules: one.houseRules,
  allowedTypes: joined(one.allowedTypes, other.allowedTypes, common),
  allowedCSIDrivers: joined(one.allowedCSIDrivers, other.allowedCSIDrivers, common),
  deniedSecrets: joined(one.deniedSecrets, other.deniedSecrets, union),
  deniedDestinations: joined(one.deniedDestinations, other.deniedDestinations, union),
  defaults: one.defaults.filter((volume) => isDefaultVolume(other.defaults, volume)),
  sourcePolicies: union(one.sourcePolicies, other.sourcePolicies),
  allowedRegistries: joined(one.allowedRegistries, other.allowedRegistries, commonScopes),
  blockedRegistries: joined(one.blockedRegistries, other.blockedRegistries, union),
})
