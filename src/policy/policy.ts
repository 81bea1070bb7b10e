// The policy, as written and as the engine uses it.
import type { MountableVolume, VolumeType } from '../build/mount-plan.js'
import type { Path } from '../common/path.js'
import { asBytes, type Matcher } from '../common/wildcard.js'
import type { RegistryLists } from './registries.js'
import type { SourcePolicy } from './source-policy.js'

export type Mode = 'enforce' | 'warn' | 'audit'
export type Severity = 'error' | 'warning'

export interface WrittenSettings {
  mode?: Mode
  rules?: Record<string, Severity | 'off' | false>
  volumes?: {
    allowedTypes?: VolumeType[]
    allowedCSIDrivers?: string[]
    deniedSecrets?: string[]
    deniedDestinations?: string[]
    defaults?: unknown[]
  }
  images?: RegistryLists & { sourcePolicy?: string }
}

export interface PolicyFile extends WrittenSettings {
  namespaces?: (WrittenSettings & { match: string[] })[]
  exemptions?: { rule: string; namespace: string; name: string; reason: string; expires: string }[]
}

/** What holds in one namespace. */
export interface Settings extends RegistryLists {
  mode: Mode
  rules: ReadonlyMap<string, Severity | 'off'>
  allowedTypes?: VolumeType[]
  allowedCSIDrivers?: string[]
  isDeniedSecret?: Matcher
  deniedDestinations?: string[]
  defaults: MountableVolume[]
  sourcePolicy?: SourcePolicy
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

export interface Policy {
  settings: Settings
  namespaces: { matches: Matcher; settings: Settings }[]
  exemptions: Exemption[]
}

export const NO_POLICY: Policy = {
  settings: { mode: 'enforce', rules: new Map(), defaults: [] },
  namespaces: [],
  exemptions: [],
}

/** What is wrong with a policy, and where. Whoever read the file adds the line. */
export class PolicyFault extends Error {
  readonly path: Path

  constructor(path: Path, message: string) {
    super(message)
    this.path = path
  }
}

export type Warn = (path: Path, message: string) => void

export const settingsFor = (policy: Policy, namespace: string): Settings =>
  policy.namespaces.find(({ matches }) => matches(namespace))?.settings ?? policy.settings

/** The exemptions in force for an object that answers to any of `names`. */
export function exemptionsFor({ exemptions }: Policy, namespace: string, names: string[], now: number): Exemption[] {
  if (exemptions.length === 0) return exemptions
  const [where, who] = [asBytes(namespace), names.map(asBytes)]
  return exemptions.filter((exemption) => now < exemption.end && exemption.namespace(where) && who.some(exemption.name))
}

/** The policy as it would be with enforcement on everywhere. */
export function enforced({ settings, namespaces, exemptions }: Policy): Policy {
  const on = (scope: Settings): Settings => ({ ...scope, mode: 'enforce' })
  return {
    settings: on(settings),
    namespaces: namespaces.map((entry) => ({ ...entry, settings: on(entry.settings) })),
    exemptions,
  }
}
