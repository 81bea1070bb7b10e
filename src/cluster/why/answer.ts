// Turns the engine's findings into the answer of `why`, with the secrets masked.

import type { JsonRecord } from '../../common/json.js'
import { shortened } from '../../common/text.js'
import type { WhyFinding } from '../../engine/diagnose.js'
import { type Place, toPlaced } from '../../engine/results.js'
import type { Diagnosis, PlacedWhyFinding } from '../../reports/why.js'
import { metadataOf, phaseOf, textAt } from '../objects.js'
import { LOG_LINES } from './collect.js'
import type { SecretMask } from './secret-mask.js'

const LONGEST_EVIDENCE = 2000
const LONGEST_LINE = 500

function linesOf(log: string, secrets: SecretMask): string[] {
  // Colours are dropped before masking, since they may lie within a secret.
  const lines = secrets
    .mask(log.replace(/\p{Cc}\[[\d;]{0,20}m/gu, ''))
    .trimEnd()
    .split(/\r?\n/)
    .slice(-LOG_LINES)
  // A progress bar redraws its line.
  return lines.map((line) => shortened(line.slice(line.trimEnd().lastIndexOf('\r') + 1), LONGEST_LINE))
}

export function placedWithEvidence(finding: WhyFinding, place: Place, secrets: SecretMask): PlacedWhyFinding {
  const { source, evidence, log } = finding
  return {
    ...toPlaced(finding, place),
    source,
    evidence: evidence ? shortened(secrets.mask(evidence), LONGEST_EVIDENCE) : undefined,
    log: log ? linesOf(log, secrets) : undefined,
  }
}

export function stateOf(build: JsonRecord, secrets: SecretMask): Diagnosis['build'] {
  const [reason, message] = ['reason', 'message'].map((key) => secrets.mask(textAt(build, 'status', key)) || undefined)
  return { name: metadataOf(build).name, phase: phaseOf(build), reason, message }
}
