// All that must not be shown of one build, and the part of it that its image is searched for.

import { passwordRange } from '../../common/text.js'
import { type BuildPlan, looksSecret } from '../../engine/plan.js'
import { encodingsOf } from './encodings.js'
import { type LentSecret, patternsOf, type SecretPatterns } from './lent.js'
import { maskText } from './mask.js'
import { Matcher, type Pattern } from './matcher.js'
import { obstacleTo } from './tokens.js'

export interface BuildSecrets extends Omit<SecretPatterns, 'toMask'> {
  masked: Matcher<Pattern>
  mask(text: string): string
  isLentIn(text: string): boolean
}

/** The tool prints the manifest's own variables too, and the repository's address. */
function writtenSecrets({ build }: BuildPlan): string[] {
  const uri = build.source.git?.uri.value ?? ''
  const values = [...build.env, ...build.buildArgs].filter(looksSecret).map(({ value }) => value)
  return [...values.filter((value) => !obstacleTo(value)), uri.slice(...(passwordRange(uri) ?? [0, 0]))]
}

export function buildSecretsOf(plan: BuildPlan, lent: LentSecret[]): BuildSecrets {
  const { toMask, ...patterns } = patternsOf(lent)
  const written = writtenSecrets(plan).flatMap((value) => encodingsOf(Buffer.from(value)))
  const masked = new Matcher([...toMask, ...written])
  let ofLent: Matcher<Pattern> | undefined
  return {
    ...patterns,
    masked,
    mask: (text) => maskText(masked, text),
    isLentIn(text) {
      ofLent ??= new Matcher(toMask)
      return maskText(ofLent, text) !== text
    },
  }
}
