// The answer of `why`.
import { plural } from '../common/text.js'
import { objectOf, type PlacedFinding, tally } from '../engine/results.js'
import type { BuildLog } from '../model/logs/reader.js'
import { toJson } from './json.js'
import { findingLines } from './text.js'
import { joinLines, type Look, painter, wrap } from './wrap.js'

export interface PlacedWhyFinding extends PlacedFinding {
  /** Whether a rule found it in the object, or it is known from the cluster or from a log alone. */
  source: 'rule' | 'cluster' | 'log'
  /** The cluster's own words. */
  evidence?: string
  log?: string[]
  /** The lines of YAML for the build volume that cures it. */
  volume?: string[]
}

export interface Diagnosis {
  /** `BuildConfig`, `Build`, or `Log` for a log alone, whose name is that of its file. */
  kind: string
  namespace: string
  name: string
  /** The Build, or the BuildConfig's latest: null if it has none, and undefined if that is not known. */
  build: { name: string; phase: string; reason?: string; message?: string } | null | undefined
  /** How a log alone ends. */
  outcome?: BuildLog['outcome']
  /** The errors first. Those are what stops it. */
  findings: PlacedWhyFinding[]
  /** What could not be read, and what is lost by it. */
  unread: string[]
}

export function whyJson(diagnosis: Diagnosis): string {
  const findings = diagnosis.findings.map(({ excerpt: _, ...finding }) => finding)
  return toJson({ ...diagnosis, findings, summary: tally(findings) })
}

const OUTCOMES = {
  succeeded: 'The log is of a build that succeeded.',
  failed: 'The log is of a build that failed.',
  unknown: 'The log does not reach the end of a build.',
}

function headline({ kind, namespace, name, build, outcome }: Diagnosis): string {
  if (outcome) return OUTCOMES[outcome]
  const subject = `${kind} ${namespace && `${namespace}/`}${name}`
  if (!build) return build === null ? `${subject} has no Build.` : `${subject}: its latest Build could not be read.`
  const state = `${build.phase}${build.reason ? ` (${build.reason})` : ''}`
  return kind === 'Build' ? `${subject} is ${state}.` : `${subject}: its latest Build, ${build.name}, is ${state}.`
}

export function causeLines(finding: PlacedWhyFinding, look: Look): string[] {
  const { severity, rule, field, message, evidence, excerpt, volume, log = [] } = finding
  const paint = painter(look)
  const dimmed = (text: string): string[] => wrap(text, look.width, '  ').map((line) => paint('dim', line))
  const subject = [objectOf(finding), field].filter(Boolean).join(': ')
  const withoutFile = [
    `${paint(severity === 'error' ? 'red' : 'yellow', severity)} ${rule}`,
    ...(subject ? dimmed(subject) : []),
    ...wrap(message, look.width, '  '),
  ]
  return [
    ...(excerpt ? findingLines(finding, look) : withoutFile),
    // It is left whole, so that it stays YAML.
    ...(volume ? [...dimmed('Add to dockerStrategy or sourceStrategy:'), ...volume.map((line) => `    ${line}`)] : []),
    ...(evidence ? `The cluster says: ${evidence}`.split(/\s*\n/).flatMap(dimmed) : []),
    ...(log.length > 0 && (excerpt || volume) ? dimmed('The log ends with:') : []),
    ...log.flatMap((line) => wrap(line.replaceAll('\t', '  '), look.width, '  | ', '  |   ')),
  ]
}

/** A Secret that two fields name is one cause, and so is a Build that is stuck with a queue behind it. */
function countOfCauses(findings: PlacedWhyFinding[]): number {
  const errors = findings.filter(({ severity }) => severity === 'error')
  const queued = errors.find(({ rule }) => rule === 'earlier-build')
  const own = errors.some(({ name }) => name !== queued?.name) ? errors.filter((error) => error !== queued) : errors
  return new Set(own.map(({ message }) => message)).size
}

function conclusion({ kind, name, build, findings }: Diagnosis): string {
  const { errors, warnings } = tally(findings)
  const isWaiting = build?.phase === 'New' || build?.phase === 'Pending'
  if (errors === 0 && isWaiting)
    return `Nothing that was read holds it up, so it may just be starting.${build.message ? ` Its status says: ${build.message}` : ''}`
  if (errors === 0) return 'Nothing that was read stops it.'
  const counts = `${plural(countOfCauses(findings), 'cause')}${warnings > 0 ? ` and ${plural(warnings, 'warning')}` : ''}.`
  if (!isWaiting) return counts
  const cancel = `"oc cancel-build ${kind === 'Build' ? name : `bc/${name}`}"`
  return `${counts} A Build keeps the spec that it began with: if you change the BuildConfig, run ${cancel} and start another.`
}

export function whyText(diagnosis: Diagnosis, look: Look): string {
  const paint = painter(look)
  const blocks = [
    wrap(headline(diagnosis), look.width).map((line) => paint('bold', line)),
    ...diagnosis.findings.map((finding) => causeLines(finding, look)),
    diagnosis.unread.flatMap((note) => wrap(`Not read: ${note}.`, look.width, '', '  ')),
    diagnosis.outcome ? [] : wrap(conclusion(diagnosis), look.width),
  ]
  return blocks
    .filter(({ length }) => length > 0)
    .map(joinLines)
    .join('\n')
}
