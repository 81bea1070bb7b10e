// The policy file as it is written, once it has passed its schema.
import type { Platform } from '../model/description.js'
import type { RegistryLists } from './registries.js'

export type Mode = 'enforce' | 'warn' | 'audit'
export type Severity = 'error' | 'warning'
/** `audit` keeps a rule's own severity, and sends its findings only to logs, metrics and audit annotations. */
export type RuleSetting = Severity | 'audit' | 'off'

export const TEST_KIND = 'PolicyTest'

export interface WrittenLists {
  volumes?: {
    allowedTypes?: string[]
    allowedCSIDrivers?: string[]
    deniedSecrets?: string[]
    deniedDestinations?: string[]
    defaults?: unknown[]
  }
  images?: RegistryLists
}

export interface WrittenSettings extends WrittenLists {
  mode?: Mode
  rules?: Record<string, RuleSetting | false>
  images?: RegistryLists & { sourcePolicy?: string }
  params?: Record<string, unknown>
}

export interface Requirement {
  key: string
  operator: 'In' | 'NotIn' | 'Exists' | 'DoesNotExist'
  values?: string[]
}

export interface WrittenSelector {
  matchLabels?: Record<string, string>
  matchExpressions?: Requirement[]
}

export interface WrittenEntry extends WrittenSettings {
  match?: string[]
  selector?: WrittenSelector
  continue?: boolean
  add?: WrittenLists
}

export interface WrittenHouseRule {
  id: string
  severity?: Severity
  platforms?: Platform[]
  when?: string
  expression: string
  field?: string
  message?: string
  messageExpression?: string
}

export interface WrittenVariable {
  name: string
  expression: string
}

export type WrittenExemption = Record<'rule' | 'namespace' | 'name' | 'reason' | 'expires', string>

export interface WrittenCheck {
  ignore?: string[]
  params?: Record<string, string | number | boolean>
  paramFiles?: string[]
  values?: string[]
  strategies?: string[]
  render?: boolean
  namespace?: string
  sourceRoot?: string
  sources?: Record<string, string>
  requireSource?: boolean
  baseline?: string
  format?: string
  quiet?: boolean
  maxWarnings?: number
  minBuilds?: number
}

export interface PolicyFile extends WrittenSettings {
  include?: string[]
  namespaces?: WrittenEntry[]
  variables?: WrittenVariable[]
  houseRules?: WrittenHouseRule[]
  exemptions?: WrittenExemption[]
  check?: WrittenCheck
}
