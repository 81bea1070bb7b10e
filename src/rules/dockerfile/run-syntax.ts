import { KEYWORDS } from '../../model/dockerfile/instruction.js'
import type { Step } from '../../model/dockerfile/steps.js'
import { ShellParser, syntaxFaultOf } from '../../model/files/shell/parser.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

function quoteRemedy({ origin }: Step): string {
  return origin === 'postCommit'
    ? 'The builder wraps a script in single quotes, joins a command by spaces, and escapes nothing. Leave the quote out, or run a script file.'
    : 'Close it, or put a backslash before it.'
}

export default defineRule({
  id: 'run-syntax',
  severity: 'error',
  needs: ['dockerfile'],
  summary: 'The shell cannot parse a RUN or the post-commit hook',
  reason: 'A quote is left open, or the command ends with an operator, as when its last line was removed.',
  example: stepExample('RUN touch /a &&', 'RUN touch /a'),
  check({ dockerfile }, report) {
    // After a lost backslash, the line that follows has the error.
    if (dockerfile.steps.some(({ keyword }) => !KEYWORDS.has(keyword))) return
    const parser = new ShellParser()
    for (const { step, hasOwnShell } of dockerfile.run.runs) {
      const fault = !step.json && !hasOwnShell && syntaxFaultOf(step.rest.text, parser)
      if (!fault || dockerfile.isPlaceholder(step.text)) continue
      const [cause, remedy] =
        fault === 'quote'
          ? ['has a quote that is not closed', quoteRemedy(step)]
          : [`ends with "${fault}"`, 'Remove it, or add a backslash and the next command.']
      report(
        atStep(dockerfile, step, {
          key: fault === 'quote' ? '' : `"${fault}"`,
          problem: `The command ${cause}, so the build would fail.`,
          remedy,
        }),
      )
    }
  },
})
