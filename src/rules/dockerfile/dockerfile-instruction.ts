import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { KEYWORDS } from '../../model/dockerfile/instruction.js'
import type { Step } from '../../model/dockerfile/steps.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

function remedyFor(word: string, line: string, previous: Step | undefined): string {
  const continues = previous !== undefined && previous.keyword !== 'FROM'
  const backslash = 'End the line above with a backslash, with nothing after it'
  if (continues && /^[^a-z]|=/i.test(word)) return `${backslash}.`
  const meant = word === word.toUpperCase() && likelySpelling(word, KEYWORDS)
  if (meant) return `Did you mean ${meant}?`
  return continues && /^\s/.test(line)
    ? `${backslash}, or start this one with RUN.`
    : 'Start the line with RUN, or with "#" if it is a comment.'
}

export default defineRule({
  id: 'dockerfile-instruction',
  severity: 'error',
  needs: ['dockerfile'],
  summary: 'A line starts with no Dockerfile instruction',
  reason: 'It is misspelt, lacks its RUN, or belongs to the line above, which lost its backslash.',
  example: stepExample('RUN touch /a\n  && touch /b', 'RUN touch /a \\\n  && touch /b'),
  check({ dockerfile }, report) {
    const { steps } = dockerfile
    for (const [index, step] of steps.entries()) {
      const previous = steps[index - 1]
      // The lines after a lost backslash have that one cause.
      if (
        KEYWORDS.has(step.keyword) ||
        (previous && !KEYWORDS.has(previous.keyword)) ||
        typeof step.origin === 'string'
      )
        continue
      // What follows "=" may be a secret.
      const word = (/\S+/.exec(step.origin.instruction.text)?.[0] ?? '').replace(/=.*/s, '=...')
      const problem = `${quote(word)} is not an instruction, so the build would fail.`
      report(
        atStep(dockerfile, step, {
          key: quote(word),
          problem,
          remedy: remedyFor(word, step.origin.instruction.text, previous),
        }),
      )
    }
  },
})
