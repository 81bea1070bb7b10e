import { quote } from '../../common/text.js'
import type { BuildFiles } from '../../model/files/build-files.js'
import type { Problem } from '../../model/problem.js'
import { type RemovedSecret, removedSecrets } from '../../platforms/openshift/s2i/removed-secrets.js'
import { assembleExample, secretExample, WITH_INPUT_SECRET } from '../examples.js'
import { atUse } from '../locations.js'
import { defineRule } from '../rule.js'
import { commandOf } from '../wording.js'

export const removalProblem = (files: BuildFiles, { use, input, isCertain }: RemovedSecret): Problem =>
  atUse(files, use, {
    key: input.name,
    problem: `${commandOf(use)} ${isCertain ? 'takes' : 'may take'} a file of Secret ${quote(input.name)} away, at ${quote(use.path)}. S2I deletes those files itself after assemble, and ${isCertain ? 'so the build would fail' : 'the build fails if one is gone'}.`,
    remedy: "Leave the Secret's files where they are, or mount it as a build volume instead.",
  })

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
