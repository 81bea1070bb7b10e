// Gives a finding its line, its column and its excerpt, unless a comment there silences it.

import { recordOf, textOf } from '../common/json.js'
import { type Context, type Finding, Findings } from '../engine/findings.js'
import { type ReportedObject as Origin, type PlacedFinding, toPlaced } from '../engine/results.js'
import { excerptOf } from '../manifests/excerpt.js'
import { isIgnored } from '../manifests/ignore.js'
import type { SourceText, Spot } from '../manifests/source.js'
import { endOf } from '../manifests/source.js'
import syntax from '../rules/reading/syntax.js'
import { nameOf, type Observation } from './objects.js'
import type { Reading } from './read.js'

export interface PlacingOptions extends Pick<Context, 'policy' | 'namespace' | 'now'> {
  /** Whether findings carry their line of the file. */
  excerpts?: boolean
  /** Sees each finding before a comment can silence it. */
  onPlaced?(finding: Finding, spot: Spot): void
}

export function place(
  finding: Finding,
  spot: Spot,
  kind: string,
  origin: Origin,
  { excerpts, onPlaced }: PlacingOptions,
): PlacedFinding[] {
  onPlaced?.(finding, spot)
  const { file, lines } = spot.source
  const position = lines.positionOf(spot.offset)
  if (isIgnored(lines, position.line, finding)) return []
  const placed = toPlaced(finding, { file, ...position, kind, name: nameOf({ value: origin.object }) }, origin)
  placed.end = lines.positionOf(endOf(spot))
  if (excerpts) placed.excerpt = excerptOf(spot)
  return [placed]
}

/** Faults of a text that belong to no build. `object` is the document that they lie in, if any. */
export function placeObserved(
  observed: Observation[],
  source: SourceText,
  object: unknown,
  options: PlacingOptions,
): PlacedFinding[] {
  return observed.flatMap(({ rule, problem, offset = 0 }) => {
    const findings = new Findings(options, {
      object,
      namespace: options.namespace ?? '',
      names: [nameOf({ value: object })],
    })
    findings.add(rule, problem)
    const kind = textOf(recordOf(object).kind)
    return findings
      .verdict()
      .findings.flatMap((finding) => place(finding, { source, offset }, kind, { object }, options))
  })
}

export function placeBroken(
  { file, lines, fault }: Extract<Reading, { state: 'broken' }>,
  { excerpts }: PlacingOptions,
): PlacedFinding {
  const remedy = fault.isLimit ? 'Split or simplify it.' : 'Nothing in it was checked.'
  const message = `The file cannot be read: ${fault.message}. ${remedy}`
  const finding = { rule: syntax.id, severity: syntax.severity, field: '', message }
  const placed = toPlaced(finding, { file, ...lines.positionOf(fault.offset), kind: '', name: '' })
  if (excerpts && lines.text) placed.excerpt = excerptOf({ source: { file, lines }, offset: fault.offset })
  return placed
}
