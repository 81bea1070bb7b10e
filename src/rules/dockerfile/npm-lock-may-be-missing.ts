import { missingLocks } from '../../model/files/npm-lock.js'
import { BASE, inRepository, NPM_PACKAGE } from '../examples.js'
import { defineRule } from '../rule.js'
import { atMissingLock } from '../step-wording.js'

export default defineRule({
  id: 'npm-lock-may-be-missing',
  severity: 'warning',
  needs: ['files'],
  summary: '`npm ci` runs where no step has copied a lock file',
  reason: 'It fails unless the base image has one in that folder.',
  example: inRepository(
    `${BASE}\nWORKDIR /app\nCOPY package.json ./\nRUN npm ci`,
    `${BASE}\nWORKDIR /app\nCOPY package*.json ./\nRUN npm ci`,
    NPM_PACKAGE,
  ),
  check({ files }, report) {
    for (const lock of missingLocks(files)) if (!lock.isCertain) report(atMissingLock(files, lock, ''))
  },
})
