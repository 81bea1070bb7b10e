// Runs rules, and weighs what they report by the policy.

import { traceOf } from '../common/errors.js'
import { comparePaths, formatPath, type Path, PathSet } from '../common/path.js'
import type { Problem } from '../model/problem.js'
import type { NotEvaluated } from '../policy/cel/evaluation.js'
import type { Circumstances } from '../policy/cel/scope.js'
import {
  type Exemption,
  exemptionsFor,
  NO_POLICY,
  type Policy,
  type Settings,
  type Severity,
  settingsFor,
} from '../policy/policy.js'
import internalError from '../rules/reading/internal-error.js'
import type { Reporter, Rule, RuleInfo } from '../rules/rule.js'
import type { Subject } from '../rules/subject.js'
import { identityOf } from './identity.js'
import type { RuleSet } from './rule-set.js'

export const MOST_FINDINGS_PER_RULE = 1000

export interface Finding extends Problem {
  rule: string
  severity: Severity
  /** The same for the same fault. It is a function since it may hold a secret, which must not be serialised with the rest. */
  identity(): string
  /** `path`, as Kubernetes writes fields. */
  field: string
  /** The problem and the remedy. */
  message: string
  /** Why an error is only a warning here: the policy's mode, or the old object had it too. */
  softenedBy?: 'mode' | 'update'
  /** Where a bug occurred, for the log. */
  trace?: string[]
}

export interface Verdict {
  allowed: boolean
  findings: Finding[]
  /** What the user is not told: findings under an exemption, and those of a mode or a rule that is set to audit. */
  exempted: Finding[]
  audited: Finding[]
  notEvaluated: NotEvaluated[]
}

export interface Context extends Circumstances {
  policy?: Policy
  /** By default, the object's own. */
  namespace?: string
  /** Milliseconds since 1970, for the end dates of exemptions. Without it, none holds. */
  now?: number
  /** Fields whose values are not known yet. Nothing that depends on them is reported. */
  unknown?: Path[]
  /** Set where the object came from a text too short to hold more values than the limit, so that none are counted. */
  isSmall?: boolean
}

export const NOTHING_TO_SAY: Verdict = { allowed: true, findings: [], exempted: [], audited: [], notEvaluated: [] }

export const isError = ({ severity }: { severity: Severity }): boolean => severity === 'error'

/** The object that findings are about. */
export interface FindingsOwner {
  /** What their paths point into. */
  object?: unknown
  namespace: string
  /** Those that an exemption may know it by. */
  names?: string[]
  /** Where they have been worked out already. */
  settings?: Settings
}

/** The findings of one object. */
export class Findings {
  readonly settings: Settings
  readonly #context: Context
  readonly #owner: FindingsOwner
  readonly #findings: Finding[] = []
  readonly #exempted: Finding[] = []
  readonly #audited: Finding[] = []
  /** What the current stage has covered so far. */
  readonly #covered: Path[] = []
  #silenced: PathSet | undefined
  #exemptions: Exemption[] | undefined

  constructor(context: Context, owner: FindingsOwner) {
    this.settings = owner.settings ?? settingsFor(context.policy ?? NO_POLICY, owner.namespace, context.namespaceLabels)
    this.#context = context
    this.#owner = owner
    this.#silence(context.unknown)
  }

  /** Runs the rules that the subject has all the parts for. `relocate` is for a subject that lies inside the object. */
  run(rules: RuleSet, subject: Subject, relocate?: (problem: Problem) => Problem): void {
    const problems: Problem[] = []
    let count = 0
    const report: Reporter = (reported) => {
      const problem = relocate?.(reported) ?? reported
      // One more is kept, to say where the rest begin.
      if (!this.#isSilenced(problem) && count++ <= MOST_FINDINGS_PER_RULE) problems.push(problem)
    }
    for (const stage of rules.stagesFor(subject)) {
      for (const rule of stage) {
        try {
          rule.check?.(subject, report)
        } catch (error) {
          this.addBug(error, `rule ${rule.id}`)
        }
        if (count > 0) this.#addAll(rule, problems.splice(0), count)
        count = 0
      }
      if (this.#covered.length > 0) this.#silence(this.#covered.splice(0))
    }
  }

  #addAll(rule: Rule, problems: Problem[], count: number): void {
    const [beyond] = problems.splice(MOST_FINDINGS_PER_RULE)
    for (const problem of problems) this.add(rule, problem)
    if (!beyond) return
    this.add(rule, {
      path: beyond.path,
      key: String(count),
      problem: `${count - MOST_FINDINGS_PER_RULE} more findings of this rule, from here on, are beyond the limit of ${MOST_FINDINGS_PER_RULE}.`,
      remedy: 'Fix the others to see them.',
    })
  }

  add(rule: RuleInfo, problem: Problem): void {
    const setting = this.settings.rules.get(rule.id) ?? rule.severity
    if (setting === 'off') return
    const severity = setting === 'audit' ? rule.severity : setting
    const message = `${problem.problem} ${problem.remedy}`
    const identity = (): string => identityOf(rule.id, problem, this.#owner.object)
    const finding: Finding = { rule: rule.id, severity, identity, field: formatPath(problem.path), message, ...problem }
    const isExempt = !rule.locked && this.#isExempt(rule.id)
    const isAudited = setting === 'audit' || this.settings.mode === 'audit'
    ;(isExempt ? this.#exempted : isAudited ? this.#audited : this.#findings).push(finding)
    // A finding that the policy has weakened may not hide another that it has not.
    if (isExempt || setting === 'audit' || (severity === 'warning' && rule.severity === 'error')) return
    for (const path of problem.covers ?? []) this.#covered.push(path)
  }

  addBug(error: unknown, where: string): void {
    const problem = `buildgate failed in ${where}, so the object could not be judged.`
    this.add(internalError, { path: [], problem, remedy: 'This is a bug in buildgate: please report it.' })
    const finding = (this.settings.mode === 'audit' ? this.#audited : this.#findings).at(-1)
    if (finding) finding.trace = traceOf(error)
  }

  verdict(notEvaluated: NotEvaluated[] = []): Verdict {
    const { mode } = this.settings
    for (const list of [this.#findings, this.#audited]) list.sort((a, b) => comparePaths(a.path, b.path))
    const findings = mode === 'warn' ? this.#findings.map((finding) => soften(finding, 'mode')) : this.#findings
    return {
      allowed: !findings.some(isError),
      findings,
      exempted: this.#exempted,
      audited: this.#audited,
      notEvaluated,
    }
  }

  #silence(paths: Path[] | undefined): void {
    for (const path of paths ?? []) {
      this.#silenced ??= new PathSet()
      this.#silenced.add(path)
    }
  }

  #isSilenced({ path, atKey, dependsOn = [] }: Problem): boolean {
    const silenced = this.#silenced
    if (!silenced) return false
    // A key is at fault whatever its value turns out to be, unless a parameter is part of the key itself.
    const own = atKey && !/[${]/.test(String(path.at(-1))) ? path.slice(0, -1) : path
    return silenced.covers(own) || dependsOn.some((other) => silenced.covers(other))
  }

  #isExempt(rule: string): boolean {
    const { policy = NO_POLICY, now = Number.POSITIVE_INFINITY } = this.#context
    this.#exemptions ??= exemptionsFor(policy, this.#owner.namespace, this.#owner.names ?? [], now)
    return this.#exemptions.some((exemption) => exemption.rule(rule))
  }
}

export const soften = (finding: Finding, softenedBy: 'mode' | 'update'): Finding =>
  isError(finding) ? { ...finding, severity: 'warning', softenedBy } : finding

/** A comment in the file can silence a warning, but not an error, even one that the policy's mode lets through. */
export const mayBeIgnored = (finding: Finding): boolean => !isError(finding) && !finding.softenedBy
