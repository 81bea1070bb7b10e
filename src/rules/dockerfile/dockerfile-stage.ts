import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { imageReferences, namesNoImage } from '../../model/dockerfile/image-names.js'
import type { FromReference, Stage } from '../../model/dockerfile/stage.js'
import { BASE, inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

const copyFrom = (name: string): string => inline(`${BASE} AS build\n${BASE}\nCOPY --from=${name} /bin /a`)

const STAGE_LIKE = /build|stage|compile|^(base|deps|dependencies|source|src)$/

interface Known {
  stages: Stage[]
  /** The first stage that nothing takes from. */
  unused: Stage | undefined
  aliases: Set<string>
}

function remedyFor(
  { step, stage, value: { text } }: FromReference,
  { stages, unused, aliases }: Known,
): string | undefined {
  if (aliases.has(text))
    return 'Use it in FROM or a plain COPY --from: source.images[].as replaces a name only there, and only as written.'
  const isFrom = step.keyword === 'FROM'
  // `FROM node AS node` is a usual way to name an image.
  if (isFrom && text === stage.name) return undefined
  if (stages.slice(stage.index).some(({ name }) => name === text)) return 'Move that stage above this one.'
  const earlier = stages.slice(0, stage.index)
  const meant = likelySpelling(
    text,
    earlier.flatMap(({ name }) => name ?? []),
  )
  if (meant) return `Did you mean ${quote(meant)}?`
  const forgotten = !isFrom && unused && unused.index < stage.index ? unused : undefined
  if (forgotten)
    return forgotten.name
      ? `Did you mean ${quote(forgotten.name)}?`
      : `Add "AS ${text}" to the FROM of stage ${forgotten.index}.`
  return STAGE_LIKE.test(text) && (!isFrom || earlier.length > 0)
    ? 'Add that stage above, or name the image in full.'
    : undefined
}

export default defineRule({
  id: 'dockerfile-stage',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  summary: 'A name looks like a stage, and no earlier stage has it',
  reason: 'The builder then pulls an image of that name. Stage names are case-sensitive, and reach only downwards.',
  example: { of: 'spec', wrong: copyFrom('biuld'), right: copyFrom('build') },
  check({ dockerfile, build: { source } }, report) {
    const { stages, fromReferences } = dockerfile.run
    const used = new Set(fromReferences.map(({ target }) => target))
    const known = {
      stages,
      unused: stages.find((stage) => !used.has(stage)),
      aliases: new Set(source.images.flatMap(({ aliases }) => aliases)),
    }
    const bare = imageReferences(dockerfile).filter(
      (reference) => /^(?!scratch$|\d+$)[\w.-]+$/.test(reference.value.text) && !namesNoImage(reference),
    )
    for (const reference of bare.slice(0, 100)) {
      const remedy = remedyFor(reference, known)
      const problem = `No earlier stage is named ${quote(reference.value.text)}, so the builder would pull an image of that name.`
      if (remedy)
        report(
          atStep(dockerfile, reference.step, {
            key: quote(reference.value.text),
            part: reference.part,
            problem,
            remedy,
          }),
        )
    }
  },
})
