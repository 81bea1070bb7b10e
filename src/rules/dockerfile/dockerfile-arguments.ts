import { argumentFault } from '../../model/dockerfile/argument-faults.js'
import { writtenSteps } from '../../model/dockerfile/final.js'
import { foldIn } from '../../model/dockerfile/folded-lines.js'
import { KEYWORDS } from '../../model/dockerfile/instruction.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-arguments',
  severity: 'error',
  needs: ['dockerfile'],
  summary: "An instruction's arguments are malformed",
  reason:
    'buildah refuses an instruction that lacks its arguments, a value with unquoted spaces or an open quote, and a comment at the end of FROM, ENV or LABEL.',
  example: stepExample('ENV GREETING=hello world', 'ENV GREETING="hello world"'),
  check({ dockerfile }, report) {
    for (const step of writtenSteps(dockerfile)) {
      const fault = KEYWORDS.has(step.keyword) && argumentFault(step)
      if (!fault) continue
      const fold = foldIn(dockerfile, step)
      const [key, problem, remedy] = fold
        ? [
            `${step.keyword} ${fold.keyword}`,
            `${step.keyword} has the next instruction, ${fold.keyword}, on its line.`,
            fold.remedy,
          ]
        : fault
      report(atStep(dockerfile, step, { key, problem: `${problem} The build would fail.`, remedy }))
    }
  },
})
