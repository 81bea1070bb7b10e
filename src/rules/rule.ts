import type { Path } from '../common/path.js'
import type { Place } from '../model/dockerfile/places.js'
import type { Severity } from '../policy/policy.js'
import type { Fix } from './fix.js'
import type { Having, Need, Subject } from './subject.js'

export interface Problem extends Place {
  /** What is wrong and what would come of it, in whole sentences. */
  problem: string
  /** What to write instead. */
  remedy: string
  /** Whether the key is at fault, rather than its value. */
  atKey?: boolean
  /** What makes this the same problem in an older version of the object. By default, the field and its value. */
  identity?: string
  /** What else must be the same for an update to keep the problem. Stored baselines do not hold it. */
  variant?: string
  /** Other fields that the verdict rests on. If one is unknown, as a Template's parameter may be, nothing is said. */
  dependsOn?: Path[]
  /** Fields about which the rules of later stages would only repeat this cause. */
  covers?: Path[]
  fix?: Fix
}

export type Report = (problem: Problem) => void

export interface Example {
  /** What the YAML stands for: a strategy's `volumes`, a `spec`, a whole object, a pod, or a file. */
  of: 'volumes' | 'spec' | 'object' | 'pod' | 'file'
  wrong: string
  right: string
  /** The keys of a policy file that make it wrong, and the source policy that they name. */
  policy?: string
  sourcePolicy?: string
  /** Other objects among the checked files, as YAML documents. */
  beside?: string
  /** The files of the checkout that the build's git.uri names, by their paths. */
  files?: Record<string, string>
}

export interface RuleInfo {
  id: string
  severity: Severity
  /** One line. */
  summary: string
  /** Why the rule exists. */
  reason: string
  /** Absent only where no input should bring the finding about. */
  example?: Example
  /** Whether `check --fix` repairs some of its findings. */
  fixes?: boolean
  /** A policy cannot change it: it says that something could not be judged at all. */
  locked?: boolean
}

/**
 * How far a build gets before the fault stops it: OpenShift picks the kind, decodes the object, drops what it does not
 * know and validates the rest; the controller makes a pod; the builder reads the source; and the steps run.
 */
export const STAGES = ['identity', 'decode', 'drop', 'api', 'controller', 'builder', 'run'] as const
export type Stage = (typeof STAGES)[number]

export interface Rule extends RuleInfo {
  /** The engine runs the rule where all of these are at hand. */
  needs: readonly Need[]
  /** By default `run`, the last. A finding's `covers` spares later stages only. */
  stage?: Stage
  /** Whether its errors keep `/mutate` from patching a labelled pod. */
  stopsPatch?: boolean
  /** Absent where whoever reads the input reports the finding. */
  check?(subject: Subject, report: Report): void
}

interface Definition<N extends Need> extends Omit<Rule, 'needs' | 'check'> {
  needs: N[]
  check?(subject: Having<N>, report: Report): void
}

/** Types `check` by `needs`. */
export const defineRule = <N extends Need = never>(rule: Definition<N>): Rule => rule
