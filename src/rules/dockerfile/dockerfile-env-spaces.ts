import { quote } from '../../common/text.js'
import { writtenSteps } from '../../model/dockerfile/final.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-env-spaces',
  severity: 'warning',
  needs: ['dockerfile'],
  summary: 'An ENV or a LABEL has spaces around "="',
  reason: 'The old form, "ENV name value", applies, so the "=" becomes part of the value.',
  example: stepExample('ENV MODE = prod', 'ENV MODE=prod'),
  check({ dockerfile }, report) {
    for (const step of writtenSteps(dockerfile)) {
      const {
        keyword,
        args: [name, next],
      } = step
      if (!/^(ENV|LABEL)$/.test(keyword) || !name || name.text.includes('=') || !next?.text.startsWith('=')) continue
      const problem = `The value of ${quote(name.text)} would start with "=".`
      report(
        atStep(dockerfile, step, {
          key: `${quote(name.text)} "="`,
          problem,
          remedy: `Write ${keyword} name=value, with no space.`,
        }),
      )
    }
  },
})
