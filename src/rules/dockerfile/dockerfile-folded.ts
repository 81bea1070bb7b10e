import { argumentFault } from '../../model/dockerfile/argument-faults.js'
import { writtenSteps } from '../../model/dockerfile/final.js'
import { foldIn } from '../../model/dockerfile/folded-lines.js'
import { KEYWORDS } from '../../model/dockerfile/instruction.js'
import { BASE, inline } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-folded',
  severity: 'warning',
  needs: ['dockerfile'],
  summary: 'Two instructions of a Dockerfile are read as one',
  reason:
    'YAML\'s ">" and plain text join lines, and so does a stray backslash. The second instruction becomes arguments of the first, and never runs.',
  example: {
    of: 'spec',
    wrong: inline(`${BASE}\n\nUSER root\nRUN touch /a`).replace('|', '>'),
    right: inline(`${BASE}\n\nUSER root\nRUN touch /a`),
  },
  check({ dockerfile, context }, report) {
    for (const step of writtenSteps(dockerfile)) {
      const { keyword, text } = step
      // With the context known, such a COPY has its error already.
      if (!KEYWORDS.has(keyword) || (context && /^(COPY|ADD)$/.test(keyword))) continue
      const fold = foldIn(dockerfile, step)
      if (!fold || argumentFault(step) || (!fold.isContinued && /\b(echo|printf|sed|grep)\b/.test(text))) continue
      const problem = `${fold.keyword} becomes a part of ${keyword}, and is never carried out.`
      report(atStep(dockerfile, step, { key: `${fold.keyword} ${keyword}`, problem, remedy: fold.remedy }))
    }
  },
})
