// What a run found, in the form that every report is made from.

import { recordOf, textOf } from '../common/json.js'
import { plural, shortened } from '../common/text.js'
import type { Problem } from '../model/problem.js'
import type { NotEvaluated } from '../policy/cel/evaluation.js'
import type { Severity } from '../policy/policy.js'
import type { Position } from '../syntax/lines.js'
import type { StoredIdentity } from './stored-identity.js'
import { storedIdentityOf } from './stored-identity.js'

export interface Place {
  /** For `audit`, `namespace/resource/name`. */
  file: string
  line: number
  column: number
  kind: string
  name: string
}

/** Where a finding's object came from. */
export interface ReportedObject {
  /** What the finding's path points into. */
  object: unknown
  /** The object before any overlay renamed it, which is how a baseline knows it. */
  declared?: unknown
  /** The file that declares the object, where the finding lies in another, such as a Dockerfile. */
  manifest?: string
  /** Whether kustomize, Helm or another template engine made the object, so that no file holds it as it was judged. */
  isRendered?: boolean
}

/** What baselines and fixes know of a finding, and no report shows. */
export interface Origin extends StoredIdentity {
  manifest: string
  name: string
  namespace: string
  isRendered: boolean
  /** Whether its rule offers a fix, or says why it cannot. */
  hasFix: boolean
}

export interface PlacedFinding extends Place {
  field: string
  rule: string
  severity: Severity
  message: string
  /** Just past the text at fault. */
  end?: Position
  excerpt?: { text: string; caret: number; length: number }
  /** The changes to its file that repair it. They are present once `--fix` has been tried, and has taken them. */
  edits?: { start: Position; end: Position; text: string }[]
  origin?: Origin
}

export interface Skipped {
  file: string
  line?: number
  field?: string
  reason: string
}

/** A build whose git source was not read. */
export interface Unread extends Pick<Place, 'file' | 'kind' | 'name'> {
  /** With what would cure it. */
  reason: string
}

/** A Shipwright build that was not judged against its strategy. */
export type WithoutStrategy = Unread

/** A house rule that gave no answer for a build. */
export interface NotEvaluatedFor extends NotEvaluated, Pick<Place, 'file' | 'kind' | 'name'> {}

export interface Summary {
  files: number
  builds: number
  skipped: number
  unread: number
  errors: number
  warnings: number
  /** With a baseline: the findings that it holds, which are counted nowhere else. */
  baselined?: number
}

/** An entry of a baseline. */
export interface Recorded {
  file: string
  kind: string
  namespace?: string
  name: string
  rule: string
  item: string
}

type Said = Pick<PlacedFinding, 'field' | 'rule' | 'severity' | 'message'> &
  Partial<Pick<Problem, 'path' | 'atKey' | 'key' | 'fix'>>

export function toPlaced(
  said: Said,
  { file, line, column, kind, name }: Place,
  source?: ReportedObject,
): PlacedFinding {
  const { field, rule, severity, message, path = [], atKey, key, fix } = said
  const placed = { file, line, column, kind, name: shortened(name, 256), field, rule, severity, message }
  if (!source) return placed
  const { object, declared = object, manifest = file, isRendered = false } = source
  const metadata = recordOf(recordOf(declared).metadata)
  const names = { name: shortened(textOf(metadata.name) || name, 256), namespace: textOf(metadata.namespace) }
  return {
    ...placed,
    origin: {
      ...storedIdentityOf({ path, atKey, key }, object),
      ...names,
      manifest,
      isRendered,
      hasFix: fix !== undefined,
    },
  }
}

export function notEvaluatedNotes(all: NotEvaluated[]): string[] {
  const counts = new Map<string, NotEvaluated & { count: number }>()
  for (const { rule, needs } of all) {
    const key = `${rule} ${needs}`
    counts.set(key, { rule, needs, count: (counts.get(key)?.count ?? 0) + 1 })
  }
  return [...counts.values()].map(
    ({ rule, needs, count }) =>
      `the house rule ${rule} was not evaluated for ${plural(count, 'build')}, since it needs ${needs}`,
  )
}

function withoutStrategyNotes(builds: WithoutStrategy[]): string[] {
  const counts = new Map<string, number>()
  for (const { reason } of builds) counts.set(reason, (counts.get(reason) ?? 0) + 1)
  return [...counts].map(
    ([reason, count]) => `not checked against a strategy: ${plural(count, 'Shipwright build')}, because ${reason}`,
  )
}

export class Results {
  readonly skipped: Skipped[] = []
  readonly unread: Unread[] = []
  readonly notEvaluated: NotEvaluatedFor[] = []
  readonly withoutStrategy: WithoutStrategy[] = []
  /** For stderr: what the reader should know, and is not a finding. */
  readonly notes: string[] = []
  /** The files in which every build was judged, those with none too. Only their baseline entries can be stale. */
  readonly examined = new Set<string>()
  #files: number
  readonly #groups: [order: number, findings: PlacedFinding[]][] = []
  #builds = 0
  #pods = 0
  #audited = 0
  #unset = 0

  constructor(files: number) {
    this.#files = files
  }

  /** Takes a copy: a finding's strings are slices of its file's text, and would keep all of it in memory. */
  add(findings: PlacedFinding[], order = this.#groups.length): void {
    if (findings.length > 0) this.#groups.push([order, JSON.parse(JSON.stringify(findings))])
  }

  countFiles(more: number): void {
    this.#files += more
  }

  skip(skipped: Skipped): void {
    this.skipped.push(skipped)
  }

  countBuild({ audited = 0, unset = 0 } = {}): void {
    this.#builds++
    this.#audited += audited
    this.#unset += Math.min(unset, 1)
  }

  /** A labelled pod is judged, but is not among the summary's builds. */
  countPod({ audited = 0 } = {}): void {
    this.#pods++
    this.#audited += audited
  }

  /** Whether the policy's audit mode kept findings out. */
  get withholds(): boolean {
    return this.#audited > 0
  }

  report(): Report {
    const findings = this.#groups.sort(([a], [b]) => a - b).flatMap(([, group]) => group)
    const notes = [...new Set(this.notes)]
    if (this.#builds + this.#pods === 0) notes.push('found no BuildConfig or Build to check')
    if (this.#audited > 0) notes.push(`the policy's audit mode withheld ${plural(this.#audited, 'finding')}`)
    if (this.#unset > 0)
      notes.push(
        `in ${plural(this.#unset, 'build')}, what depends on a parameter or placeholder with no value was not checked; -p gives one`,
      )
    const { skipped, unread, notEvaluated, withoutStrategy } = this
    notes.push(...notEvaluatedNotes(notEvaluated), ...withoutStrategyNotes(withoutStrategy))
    const summary = {
      files: this.#files,
      builds: this.#builds,
      skipped: skipped.length,
      unread: unread.length,
      ...tally(findings),
    }
    const gaps = {
      ...(notEvaluated.length > 0 && { notEvaluated }),
      ...(withoutStrategy.length > 0 && { withoutStrategy }),
    }
    return { findings, summary, skipped, unread, ...gaps, notes }
  }
}

export interface Report {
  findings: PlacedFinding[]
  summary: Summary
  skipped: Skipped[]
  unread: Unread[]
  /** Absent where every house rule was evaluated. */
  notEvaluated?: NotEvaluatedFor[]
  /** Absent where there is none. */
  withoutStrategy?: WithoutStrategy[]
  /** With a baseline: its entries that no longer apply. */
  stale?: Recorded[]
  notes: string[]
}

export function tally(findings: PlacedFinding[]): Pick<Summary, 'errors' | 'warnings'> {
  const errors = findings.filter(({ severity }) => severity === 'error').length
  return { errors, warnings: findings.length - errors }
}

/** A report as programs get it. */
export const published = (report: Report): Report => ({
  ...report,
  findings: report.findings.map(({ origin: _, end: _end, edits: _edits, ...finding }) => finding),
})

export const objectOf = ({ kind, name }: Pick<Place, 'kind' | 'name'>): string => `${kind} ${name}`.trim()

/** `BuildConfig shop: spec.runPolicy: ...`, for formats with one text a finding. */
export const inFull = (finding: PlacedFinding): string =>
  [objectOf(finding), finding.field, finding.message].filter(Boolean).join(': ')

/** The same for one fault that several builds or overlays find in one place. */
export const placedIdentityOf = ({ file, line, column, rule, severity, origin }: PlacedFinding): string =>
  JSON.stringify([file, line, column, rule, severity, origin?.mark])
