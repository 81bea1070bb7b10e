// Places a cause at its line in the user's manifest or Dockerfile.

import { placedWithEvidence } from '../cluster/why/answer.js'
import { SecretMask } from '../cluster/why/secret-mask.js'
import type { WhyFinding } from '../engine/diagnose.js'
import { excerptOf } from '../manifests/excerpt.js'
import { endOf, type Spot } from '../manifests/source.js'
import { textAt } from '../platforms/openshift/facts.js'
import type { PlacedWhyFinding } from '../reports/why.js'
import { spotOfStep } from '../repository/build-of-log.js'
import type { Judged } from '../repository/judge.js'
import { Lines } from '../syntax/lines.js'

function spotOf({ path, atKey, inFile, textOffset, textEnd, step }: WhyFinding, judged?: Judged): Spot | undefined {
  if (inFile) {
    const source = { file: inFile.file, lines: new Lines(inFile.text) }
    return { source, offset: textOffset ?? 0, end: textEnd, isInDockerfile: true }
  }
  if (judged && textOffset !== undefined) {
    const within = { text: textAt(judged.value, ...path), offset: textOffset, end: textEnd }
    return { ...judged.spotOf({ path, within }), isInDockerfile: true }
  }
  return (step && spotOfStep(step, judged)) ?? (path.length > 0 ? judged?.spotOf({ path, atKey }) : undefined)
}

/** `file` is where a finding is placed that has no line to point at. */
export function placeCause(finding: WhyFinding, judged: Judged | undefined, file = '-'): PlacedWhyFinding {
  const [spot, secrets] = [spotOf(finding, judged), secretsOf(judged)]
  const place = { file, line: 1, column: 1, kind: judged?.kind ?? '', name: judged?.name ?? '' }
  if (!spot) return placedWithEvidence(finding, place, secrets)
  const { source, offset } = spot
  return {
    ...placedWithEvidence(finding, { ...place, file: source.file, ...source.lines.positionOf(offset) }, secrets),
    end: source.lines.positionOf(endOf(spot)),
    excerpt: excerptOf(spot),
  }
}

export function secretsOf(judged: Judged | undefined): SecretMask {
  const secrets = new SecretMask()
  const { openshift, triggers = [] } = judged?.verdict.analysis ?? {}
  if (openshift) secrets.addBuild({ openshift, triggers })
  return secrets
}
