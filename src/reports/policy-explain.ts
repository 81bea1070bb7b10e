// What `policy explain` prints.
import { plural } from '../common/text.js'
import { type Finding, isError, type Verdict } from '../engine/findings.js'
import type { ExplanationLine } from '../policy/explain.js'
import { toJson } from './json.js'
import { grouped } from './summary.js'
import { joinLines, type Look, painter, wrap } from './wrap.js'

export interface Explanation {
  file: string
  line: number
  kind: string
  name: string
  namespace: string
  steps: ExplanationLine[]
  verdict: Verdict
}

const HEADINGS: Record<ExplanationLine['topic'], string> = {
  namespace: 'Namespace entries',
  setting: 'Settings in force',
  exemption: 'Exemptions for the namespace',
  image: 'Source policy',
  default: 'Default volumes',
  'house rule': 'House rules',
}

const stepText = ({ file, line, entry, why }: ExplanationLine): string =>
  file ? `${file}:${line} ${entry}: ${why}` : why

export const findingText = ({ severity, rule, field, message }: Finding): string =>
  `${severity} ${rule}${field && ` at ${field}`}: ${message}`

function linesOf({ file, line, kind, name, namespace, steps, verdict }: Explanation, look: Look): string[] {
  const { allowed, findings, audited } = verdict
  const paint = painter(look)
  const section = (heading: string, items: [mark: string, text: string][]): string[] =>
    items.length > 0
      ? [`  ${paint('bold', heading)}`, ...items.flatMap(([mark, text]) => wrap(text, look.width, `    ${mark}`))]
      : []
  const errors = findings.filter(isError).length
  const outcome = `${allowed ? 'admitted' : 'denied'}, with ${plural(errors, 'error')} and ${plural(findings.length - errors, 'warning')}`
  return [
    ...wrap(`${file}:${line} ${kind} ${name}${namespace && ` in ${namespace}`}: ${outcome}`, look.width),
    ...grouped(steps, ({ topic }) => topic).flatMap((group) =>
      section(
        HEADINGS[group[0].topic],
        group.map((step) => [step.applies ? '+ ' : '- ', stepText(step)]),
      ),
    ),
    ...section(
      'Findings',
      findings.map((finding) => ['', findingText(finding)]),
    ),
    ...section(
      'Findings that are only audited',
      audited.map((finding) => ['', findingText(finding)]),
    ),
  ]
}

export const explanationText = (explanations: Explanation[], look: Look): string =>
  explanations.map((explanation) => joinLines(linesOf(explanation, look))).join('\n')

export function explanationJson(explanations: Explanation[]): string {
  const brief = (findings: Finding[]): object[] =>
    findings.map(({ rule, severity, field, message }) => ({ rule, severity, field, message }))
  const objects = explanations.map(({ verdict: { allowed, findings, exempted, audited }, ...about }) => ({
    ...about,
    allowed,
    findings: brief(findings),
    exempted: brief(exempted),
    audited: brief(audited),
  }))
  return toJson({ objects })
}
