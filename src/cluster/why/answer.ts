// Turns the engine's findings into the answer of `why`, with the secrets masked.

import type { JsonRecord } from '../../common/json.js'
import { shortened } from '../../common/text.js'
import type { WhyFinding } from '../../engine/diagnose.js'
import { type Place, toPlaced } from '../../engine/results.js'
import type { Diagnosis, PlacedWhyFinding } from '../../reports/why.js'
import { metadataOf, phaseOf, textAt } from '../objects.js'
import type { SecretMask } from './secret-mask.js'

const LONGEST_EVIDENCE = 2000

export function placedWithEvidence(finding: WhyFinding, place: Place, secrets: SecretMask): PlacedWhyFinding {
  const { source, evidence, log, volume } = finding
  return {
    ...toPlaced(finding, place),
    source,
    evidence: evidence ? shortened(secrets.mask(evidence), LONGEST_EVIDENCE) : undefined,
    log,
    volume,
  }
}

export function stateOf(build: JsonRecord, secrets: SecretMask): Diagnosis['build'] {
  const [reason, message] = ['reason', 'message'].map((key) => secrets.mask(textAt(build, 'status', key)) || undefined)
  return { name: metadataOf(build).name, phase: phaseOf(build), reason, message }
}
