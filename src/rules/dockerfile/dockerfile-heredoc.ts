import { quote } from '../../common/text.js'
import { failsEverywhere } from '../../model/dockerfile/lines.js'
import { stepExample } from '../examples.js'
import { atStep } from '../locations.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'dockerfile-heredoc',
  severity: 'error',
  needs: ['dockerfile', 'build'],
  summary: 'The Dockerfile has a heredoc',
  reason:
    "OpenShift's builder writes the Dockerfile back without the bodies of heredocs, and older ones do not know them. Either way the build fails.",
  example: stepExample('RUN <<EOF\ntouch /a\ntouch /b\nEOF', 'RUN touch /a && touch /b'),
  check({ dockerfile, build }, report) {
    if (build.builder.keepsHeredocs) return
    for (const step of dockerfile.steps) {
      const heredoc = typeof step.origin === 'object' && step.origin.heredocs.find(failsEverywhere)
      if (!heredoc) continue
      const problem = `OpenShift's builder drops the body of the heredoc ${quote(heredoc.terminator ?? '')}, so the build would fail, though Docker takes it.`
      const remedy =
        'Write the commands as one RUN, joined by "&&" and backslashes, or keep the text in a file and COPY it.'
      report(atStep(dockerfile, step, { key: quote(heredoc.terminator ?? ''), problem, remedy }))
    }
  },
})
