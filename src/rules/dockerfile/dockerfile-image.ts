import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { DecodedBuild } from '../../model/build.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import type { Naming } from '../../model/dockerfile/stages.js'
import { defineRule } from '../rule.js'
import { atStep, BASE, inline, type Remark } from '../support/dockerfile.js'
import { emptyVariableOf, explainEmpty, imageNamings, namesNoImage, stageNamesOf } from '../support/stage-names.js'

const MOST_JUDGED = 500

function faultOf(naming: Naming, dockerfile: FinalDockerfile, build: DecodedBuild): Remark | undefined {
  const {
    step,
    stage,
    part,
    value: { text },
    otherValues,
  } = naming
  if (step.keyword === 'COPY' && /^\d+$/.test(text)) {
    const remedy =
      stage.index > 0 ? `Name a stage from 0 to ${stage.index - 1}.` : 'Name an image, or add a stage above.'
    return { problem: `No earlier stage has the number ${quote(text)}, so the build would fail.`, remedy }
  }
  if (!namesNoImage(naming) || (step.keyword !== 'FROM' && (text === '' || otherValues.length > 0))) return undefined
  const variable = emptyVariableOf(dockerfile, naming)
  if (variable) {
    const { mayBeGiven, ...advice } = explainEmpty(variable, dockerfile, build)
    const problem = `${quote(variable)} is empty, which leaves FROM ${quote(part.text)} with no image, so the build would fail.`
    return mayBeGiven ? undefined : { problem, ...advice }
  }
  // A default that is no image asks for a build argument, which `oc start-build` can give.
  if (part.text.includes('$') && build.kind === 'BuildConfig') return undefined
  const meant = likelySpelling(text, stageNamesOf(dockerfile).slice(0, stage.index))
  const remedy = meant
    ? `Did you mean the stage ${quote(meant)}? Letter case matters.`
    : 'Write registry/repository:tag, in lowercase and with no scheme.'
  return { problem: `${quote(text)} is neither an image nor an earlier stage, so the build would fail.`, remedy }
}

export default defineRule({
  id: 'dockerfile-image',
  severity: 'error',
  needs: ['dockerfile', 'build'],
  stage: 'builder',
  summary: 'A FROM or a --from names no possible image or stage',
  reason:
    'The builder pulls each before it builds. A FROM sees only the ARGs above the first FROM, and stages are numbered from 0.',
  example: { of: 'spec', wrong: inline(BASE.replace('registry', 'https://registry')), right: inline(BASE) },
  check({ dockerfile, build }, report) {
    for (const { base, index } of dockerfile.run.stages) {
      const step = base ? undefined : dockerfile.steps.filter(({ keyword }) => keyword === 'FROM')[index]
      const isReplaced = build.strategy?.from && index === dockerfile.run.stages.length - 1
      if (step && !isReplaced)
        report(
          atStep(dockerfile, step, { problem: 'FROM has no image, so the build would fail.', remedy: 'Name one.' }),
        )
    }
    for (const naming of imageNamings(dockerfile).slice(0, MOST_JUDGED)) {
      const remark = faultOf(naming, dockerfile, build)
      if (remark) report(atStep(dockerfile, naming.step, { part: naming.part, ...remark }))
    }
  },
})
