import { scriptFaults } from '../../model/files/script-faults.js'
import { BASE, inRepository } from '../examples.js'
import { defineRule } from '../rule.js'
import { atScript } from '../step-wording.js'

export default defineRule({
  id: 'script-cannot-start',
  severity: 'warning',
  needs: ['files'],
  summary: 'A script cannot start, though the build may succeed',
  reason:
    'It lacks its execute bit, or has CRLF line ends. Either it is the command of the image, or the RUN goes on after it fails.',
  example: inRepository(
    `${BASE}\nCOPY start.sh /\nCMD ["/start.sh"]`,
    `${BASE}\nCOPY --chmod=755 start.sh /\nCMD ["/start.sh"]`,
    { 'start.sh': '#!/bin/sh\necho started\n' },
  ),
  check({ files }, report) {
    for (const found of scriptFaults(files.uses))
      if (!found.use.isDecisive) report(atScript(files, found, ', so the step goes on without it'))
    for (const found of scriptFaults(files.usesAtStart.filter(({ mount }) => !mount)))
      report(atScript(files, found, ', so the container would fail to start it'))
  },
})
