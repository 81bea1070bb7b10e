import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { BuildDescription } from '../../model/description.js'
import type { FinalDockerfile } from '../../model/dockerfile/final.js'
import {
  emptyVariableOf,
  explainEmpty,
  imageReferences,
  namesNoImage,
  stageNamesOf,
} from '../../model/dockerfile/image-names.js'
import type { FromReference } from '../../model/dockerfile/stage.js'
import { BASE, inline } from '../examples.js'
import type { StepProblem } from '../locations.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

const MOST_JUDGED = 500

function faultOf(
  reference: FromReference,
  dockerfile: FinalDockerfile,
  build: BuildDescription,
): StepProblem | undefined {
  const {
    step,
    stage,
    part,
    value: { text },
    otherValues,
  } = reference
  if (step.keyword === 'COPY' && /^\d+$/.test(text)) {
    const remedy =
      stage.index > 0 ? `Name a stage from 0 to ${stage.index - 1}.` : 'Name an image, or add a stage above.'
    return {
      key: quote(text),
      problem: `No earlier stage has the number ${quote(text)}, so the build would fail.`,
      remedy,
    }
  }
  if (!namesNoImage(reference) || (step.keyword !== 'FROM' && (text === '' || otherValues.length > 0))) return undefined
  const variable = emptyVariableOf(dockerfile, reference)
  if (variable) {
    const { mayBeGiven, ...advice } = explainEmpty(variable, dockerfile, build)
    const problem = `${quote(variable)} is empty, which leaves FROM ${quote(part.text)} with no image, so the build would fail.`
    return mayBeGiven ? undefined : { key: `${quote(variable)} FROM ${quote(part.text)}`, problem, ...advice }
  }
  // A default that is not an image asks for a build argument, which `oc start-build` can give.
  if (part.text.includes('$') && build.isDefinition) return undefined
  const meant = likelySpelling(text, stageNamesOf(dockerfile).slice(0, stage.index))
  const remedy = meant
    ? `Did you mean the stage ${quote(meant)}? Letter case matters.`
    : 'Write registry/repository:tag, in lowercase and with no scheme.'
  return {
    key: quote(text),
    problem: `${quote(text)} is neither an image nor an earlier stage, so the build would fail.`,
    remedy,
  }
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
      if (step && !step.substitutes)
        report(
          atStep(dockerfile, step, {
            key: 'FROM',
            problem: 'FROM has no image, so the build would fail.',
            remedy: 'Name one.',
          }),
        )
    }
    for (const reference of imageReferences(dockerfile).slice(0, MOST_JUDGED)) {
      const remark = faultOf(reference, dockerfile, build)
      if (remark) report(atStep(dockerfile, reference.step, { part: reference.part, ...remark }))
    }
  },
})
