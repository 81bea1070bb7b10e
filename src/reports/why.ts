// The answer of `why`.
import { plural } from '../common/text.js'
import { objectOf, type PlacedFinding, tally } from '../engine/results.js'
import { toJson } from './json.js'
import { joinLines, type Look, painter, wrap } from './wrap.js'

export interface PlacedWhyFinding extends PlacedFinding {
  /** Whether a rule found it in the object, or the cluster told of it. */
  source: 'rule' | 'cluster'
  /** The cluster's own words. */
  evidence?: string
  log?: string[]
}

export interface Diagnosis {
  kind: string
  namespace: string
  name: string
  /** The Build, or the BuildConfig's latest: null if it has none, and undefined if that is not known. */
  build: { name: string; phase: string; reason?: string; message?: string } | null | undefined
  /** The errors first. Those are what stops it. */
  findings: PlacedWhyFinding[]
  /** What could not be read, and what is lost by it. */
  unread: string[]
}

export const whyJson = (diagnosis: Diagnosis): string => toJson({ ...diagnosis, summary: tally(diagnosis.findings) })

function headline({ kind, namespace, name, build }: Diagnosis): string {
  const subject = `${kind} ${namespace}/${name}`
  if (!build) return build === null ? `${subject} has no Build.` : `${subject}: its latest Build could not be read.`
  const state = `${build.phase}${build.reason ? ` (${build.reason})` : ''}`
  return kind === 'Build' ? `${subject} is ${state}.` : `${subject}: its latest Build, ${build.name}, is ${state}.`
}

function findingLines(finding: PlacedWhyFinding, look: Look): string[] {
  const { severity, rule, field, message, evidence, log = [] } = finding
  const paint = painter(look)
  const dimmed = (text: string): string[] => wrap(text, look.width, '  ').map((line) => paint('dim', line))
  return [
    `${paint(severity === 'error' ? 'red' : 'yellow', severity)} ${rule}`,
    ...dimmed([objectOf(finding), field].filter(Boolean).join(': ')),
    ...wrap(message, look.width, '  '),
    ...(evidence ? `The cluster says: ${evidence}`.split(/\s*\n/).flatMap(dimmed) : []),
    ...log.flatMap((line) => wrap(line.replaceAll('\t', '  '), look.width, '  | ', '  |   ')),
  ]
}

function conclusion({ kind, name, build, findings }: Diagnosis): string {
  const { errors, warnings } = tally(findings)
  const isWaiting = build?.phase === 'New' || build?.phase === 'Pending'
  if (errors === 0 && isWaiting)
    return `Nothing that was read holds it up, so it may just be starting.${build.message ? ` Its status says: ${build.message}` : ''}`
  if (errors === 0) return 'Nothing that was read stops it.'
  const counts = `${plural(errors, 'cause')}${warnings > 0 ? ` and ${plural(warnings, 'warning')}` : ''}.`
  if (!isWaiting) return counts
  const cancel = `"oc cancel-build ${kind === 'Build' ? name : `bc/${name}`}"`
  return `${counts} A Build keeps the spec that it began with: if you change the BuildConfig, run ${cancel} and start another.`
}

export function whyText(diagnosis: Diagnosis, look: Look): string {
  const paint = painter(look)
  const blocks = [
    wrap(headline(diagnosis), look.width).map((line) => paint('bold', line)),
    ...diagnosis.findings.map((finding) => findingLines(finding, look)),
    diagnosis.unread.flatMap((note) => wrap(`Not read: ${note}.`, look.width, '', '  ')),
    wrap(conclusion(diagnosis), look.width),
  ]
  return blocks
    .filter(({ length }) => length > 0)
    .map(joinLines)
    .join('\n')
}
