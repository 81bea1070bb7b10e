import { removedSecrets } from '../../platforms/openshift/s2i/removed-secrets.js'
import { assembleExample, secretExample, WITH_INPUT_SECRET } from '../examples.js'
import { defineRule } from '../rule.js'
import { removalProblem } from '../s2i-wording.js'

export default defineRule({
  id: 's2i-removes-secret',
  severity: 'error',
  needs: ['s2i', 'files'],
  summary: 'The assemble script removes or moves a file of an input Secret',
  reason: "After assemble, S2I deletes each Secret's files with a plain rm, which fails if one is gone.",
  example: {
    ...assembleExample('/usr/libexec/s2i/assemble\nrm /opt/keys/token', '/usr/libexec/s2i/assemble', WITH_INPUT_SECRET),
    beside: secretExample('npm-token', 'token: example'),
  },
  check({ s2i, files }, report) {
    for (const removed of removedSecrets(s2i, files)) if (removed.isCertain) report(removalProblem(files, removed))
  },
})
