import { removedSecrets } from '../../platforms/openshift/s2i/removed-secrets.js'
import { assembleExample, WITH_INPUT_SECRET } from '../examples.js'
import { defineRule } from '../rule.js'
import { removalProblem } from '../s2i-wording.js'

export default defineRule({
  id: 's2i-may-remove-secret',
  severity: 'warning',
  needs: ['s2i', 'files'],
  summary: 'The assemble script may remove or move a file of an input Secret',
  reason:
    "The build fails if S2I finds such a file gone. Here the Secret's keys are not known, the command may not run, or a later program may put the file back.",
  example: assembleExample(
    '/usr/libexec/s2i/assemble\nrm -f /opt/keys/*',
    '/usr/libexec/s2i/assemble',
    WITH_INPUT_SECRET,
  ),
  check({ s2i, files }, report) {
    for (const removed of removedSecrets(s2i, files)) if (!removed.isCertain) report(removalProblem(files, removed))
  },
})
