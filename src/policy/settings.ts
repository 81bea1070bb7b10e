// What holds in one namespace.

import type { Matcher } from '../common/wildcard.js'
import type { VolumeType } from '../model/volumes.js'
import type { MountableVolume } from '../platforms/openshift/mount-plan.js'
import { isDefaultVolume } from './defaults.js'
import type { HouseRule } from './house-rules.js'
import { commonScopes, type RegistryLists } from './registries.js'
import type { SourcePolicy } from './source-policy.js'
import type { Mode, Severity } from './written.js'

/** An absent list sets no limit, and an empty list of what is allowed allows nothing. */
export interface Settings extends RegistryLists {
  mode: Mode
  rules: ReadonlyMap<string, Severity | 'off'>
  allowedTypes?: VolumeType[]
  allowedCSIDrivers?: string[]
  isDeniedSecret?: Matcher
  deniedDestinations?: string[]
  defaults: MountableVolume[]
  /** More than one only in a namespace that has not been seen. */
  sourcePolicies: SourcePolicy[]
  /** The same everywhere; `rules` turns one off. */
  houseRules: HouseRule[]
}

export const DEFAULT_SETTINGS: Settings = {
  mode: 'enforce',
  rules: new Map(),
  defaults: [],
  sourcePolicies: [],
  houseRules: [],
}

const MODES: Mode[] = ['enforce', 'warn', 'audit']
/** Undefined is the rule's own severity, which is at least `warning`. */
const SEVERITIES = ['error', undefined, 'warning', 'off'] as const

const firstOf = <T>(order: readonly T[], one: T, other: T): T =>
  order.indexOf(one) < order.indexOf(other) ? one : other
const union = <T>(one: T[], other: T[]): T[] => [...new Set([...one, ...other])]
const common = <T>(one: T[], other: T[]): T[] => one.filter((item) => other.includes(item))

const joined = <T>(one: T | undefined, other: T | undefined, join: (one: T, other: T) => T): T | undefined =>
  one && other ? join(one, other) : (one ?? other)

function strictestRules(one: Settings['rules'], other: Settings['rules']): Settings['rules'] {
  const rules = new Map<string, Severity | 'off'>()
  for (const id of [...one.keys(), ...other.keys()]) {
    const severity = firstOf(SEVERITIES, one.get(id), other.get(id))
    if (severity) rules.set(id, severity)
  }
  return rules
}

/** Settings that refuse all that either refuses, and grant only the default volumes that both grant. */
export const strictest = (one: Settings, other: Settings): Settings => ({
  mode: firstOf(MODES, one.mode, other.mode),
  rules: strictestRules(one.rules, other.rules),
  houseRules: one.houseRules,
  allowedTypes: joined(one.allowedTypes, other.allowedTypes, common),
  allowedCSIDrivers: joined(one.allowedCSIDrivers, other.allowedCSIDrivers, common),
  isDeniedSecret: joined(one.isDeniedSecret, other.isDeniedSecret, (a, b) => (name) => a(name) || b(name)),
  deniedDestinations: joined(one.deniedDestinations, other.deniedDestinations, union),
  defaults: one.defaults.filter((volume) => isDefaultVolume(other.defaults, volume)),
  sourcePolicies: union(one.sourcePolicies, other.sourcePolicies),
  allowedRegistries: joined(one.allowedRegistries, other.allowedRegistries, commonScopes),
  blockedRegistries: joined(one.blockedRegistries, other.blockedRegistries, union),
})
