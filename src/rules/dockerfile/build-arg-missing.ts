import { quote } from '../../common/text.js'
import { emptyVariableOf, explainEmpty, imageReferences, namesNoImage } from '../../model/dockerfile/image-names.js'
import { inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

const given = (list: string): string =>
  `strategy:\n  dockerStrategy:\n    ${list}: [{name: IMAGE, value: "registry.example.com/base:1"}]`

export default defineRule({
  id: 'build-arg-missing',
  severity: 'warning',
  needs: ['dockerfile', 'build'],
  stage: 'builder',
  summary: 'Nothing sets an ARG that a FROM needs',
  reason:
    'Only buildArgs with a value set an ARG: env comes after FROM, and valueFrom is not read. `oc start-build --build-arg` can still give one.',
  example: {
    of: 'spec',
    wrong: inline('ARG IMAGE\nFROM $IMAGE', given('env')),
    right: inline('ARG IMAGE\nFROM $IMAGE', given('buildArgs')),
  },
  check({ dockerfile, build }, report) {
    for (const reference of imageReferences(dockerfile)) {
      const { step, part } = reference
      if (step.keyword !== 'FROM' || !part.text.includes('$') || !namesNoImage(reference)) continue
      const variable = emptyVariableOf(dockerfile, reference)
      const { mayBeGiven, ...advice } = variable
        ? explainEmpty(variable, dockerfile, build)
        : {
            mayBeGiven: build.isDefinition,
            remedy: `Correct its default, or its value in ${build.fieldNames.buildArgs}.`,
          }
      const cause = variable ? `${quote(variable)} is empty` : 'An ARG has a value that fits no image'
      const problem = `${cause}, which leaves FROM ${quote(part.text)} with no image, so the build would fail.`
      const key = `${variable ? quote(variable) : 'ARG'} FROM ${quote(part.text)}`
      if (mayBeGiven) report(atStep(dockerfile, step, { key, part, problem, ...advice }))
    }
  },
})
