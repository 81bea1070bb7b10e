import type { Problem } from '../model/problem.js'
import type { Severity } from '../policy/policy.js'
import type { Need, Subject, SubjectWith } from './subject.js'

export type Reporter = (problem: Problem) => void

export interface Example {
  /** What the YAML stands for: a strategy's `volumes`, a `spec`, a whole object, a pod, a Shipwright Build's `spec`, or a file. */
  of: 'volumes' | 'spec' | 'object' | 'pod' | 'shipwright' | 'file'
  wrong: string
  right: string
  /** The keys of a policy file that make it wrong, and the source policy that they name. */
  policy?: string
  sourcePolicy?: string
  /** Other objects among the checked files, as YAML documents. */
  beside?: string
  /** The files of the checkout that the build's git.uri names, by their paths. */
  files?: Record<string, string>
  /** Its symbolic links, each with its target. */
  links?: Record<string, string>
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
export type RuleStage = (typeof STAGES)[number]

export interface Rule extends RuleInfo {
  /** The engine runs the rule where the subject has all of these. */
  needs: readonly Need[]
  /** By default `run`, the last. A finding's `covers` spares later stages only. */
  stage?: RuleStage
  /** Whether its errors keep `/mutate` from patching a labelled pod. */
  stopsPatch?: boolean
  /** Absent where whoever reads the input reports the finding. */
  check?(subject: Subject, report: Reporter): void
}

interface RuleDefinition<N extends Need> extends Omit<Rule, 'needs' | 'check'> {
  needs: N[]
  check?(subject: SubjectWith<N>, report: Reporter): void
}

/** Types `check` by `needs`. */
export const defineRule = <N extends Need = never>(rule: RuleDefinition<N>): Rule => rule
