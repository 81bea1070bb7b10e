import { scriptFaults } from '../../model/files/script-faults.js'
import { BASE, inRepository } from '../examples.js'
import { defineRule } from '../rule.js'
import { atScript } from '../step-wording.js'
import { SO_IT_FAILS } from '../volume-wording.js'

export default defineRule({
  id: 'script-not-executable',
  severity: 'error',
  needs: ['files'],
  summary: 'A RUN starts a script that has no execute bit',
  reason:
    'COPY keeps the mode that git has for the file, and a file that was added on Windows often has none. The files of a volume have none unless it sets a mode.',
  example: inRepository(
    `${BASE}\nCOPY mvnw /app/\nRUN /app/mvnw`,
    `${BASE}\nCOPY mvnw /app/\nRUN chmod +x /app/mvnw && /app/mvnw`,
    { mvnw: '#!/bin/sh\necho built\n' },
  ),
  check({ files }, report) {
    for (const found of scriptFaults(files.uses))
      if (found.fault === 'mode' && found.use.isDecisive) report(atScript(files, found, SO_IT_FAILS))
  },
})
