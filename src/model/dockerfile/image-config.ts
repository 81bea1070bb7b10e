// The user and the labels that a Dockerfile gives its image. What the base image sets is not known.

import type { FinalDockerfile } from './final.js'
import { pairsOf } from './instruction.js'
import { lineageOf } from './stage.js'
import { expand, textIfKnown } from './words.js'

export interface ImageConfig {
  /** Undefined where no USER sets it, or its value is not known. */
  user: string | undefined
  /** A value that is not known is undefined. */
  labels: Map<string, string | undefined>
}

export function imageConfigOf({ steps, run, isPlaceholder }: FinalDockerfile): ImageConfig {
  const config: ImageConfig = { user: undefined, labels: new Map() }
  const last = run.stages.at(-1)
  const lineage = new Set(last && lineageOf(last))
  let index = -1
  for (const step of steps) {
    if (step.keyword === 'FROM') index++
    const stage = run.stages[index]
    if (!stage || !lineage.has(stage)) continue
    const textOf = (word: string): string | undefined =>
      isPlaceholder(word) ? undefined : textIfKnown(expand(word, stage.variables.lookup))
    if (step.keyword === 'USER') config.user = textOf(step.rest.text)
    if (step.keyword === 'LABEL')
      for (const [name = '', value = ''] of pairsOf(step)) config.labels.set(textOf(name) ?? '', textOf(value))
  }
  return config
}
