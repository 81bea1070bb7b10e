import { scriptFaults } from '../../model/files/script-faults.js'
import { BASE, inRepository } from '../examples.js'
import { defineRule } from '../rule.js'
import { atScript } from '../step-wording.js'
import { SO_IT_FAILS } from '../volume-wording.js'

export default defineRule({
  id: 'script-crlf',
  severity: 'error',
  needs: ['files'],
  summary: 'A RUN starts a script that has CRLF line ends',
  reason:
    'Linux takes the carriage return for a part of the name in the "#!" line, and says "not found" or "bad interpreter".',
  example: inRepository(
    `${BASE}\nCOPY --chmod=755 mvnw /app/\nRUN /app/mvnw`,
    `${BASE}\nCOPY --chmod=755 mvnw /app/\nRUN sed -i 's/\\r$//' /app/mvnw && /app/mvnw`,
    { mvnw: '#!/bin/sh\r\necho built\r\n' },
  ),
  check({ files }, report) {
    for (const found of scriptFaults(files.uses))
      if (found.fault === 'crlf' && found.use.isDecisive) report(atScript(files, found, SO_IT_FAILS))
  },
})
