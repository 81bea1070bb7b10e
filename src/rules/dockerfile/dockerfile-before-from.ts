import { KEYWORDS } from '../../model/dockerfile/instruction.js'
import { BASE, inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-before-from',
  severity: 'error',
  needs: ['dockerfile'],
  summary: 'An instruction other than ARG stands before the first FROM',
  reason: 'Only ARG and comments may. Anything else has no stage to run in.',
  example: { of: 'spec', wrong: inline(`ENV MODE=prod\n${BASE}`), right: inline(`${BASE}\nENV MODE=prod`) },
  check({ dockerfile }, report) {
    const step = dockerfile.steps.find(({ keyword }) => keyword !== 'ARG' && KEYWORDS.has(keyword))
    if (!step || step.keyword === 'FROM' || step.origin === 'builder') return
    const remedy = `Move it below FROM${step.keyword === 'ENV' ? ', or make it an ARG if FROM needs it' : ''}.`
    report(
      atStep(dockerfile, step, {
        key: `${step.keyword} FROM`,
        problem: `${step.keyword} stands before the first FROM, so the build would fail.`,
        remedy,
      }),
    )
  },
})
