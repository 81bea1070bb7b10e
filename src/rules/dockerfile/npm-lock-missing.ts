import { missingLocks } from '../../model/files/npm-lock.js'
import { inRepository, NPM_PACKAGE } from '../examples.js'
import { defineRule } from '../rule.js'
import { atMissingLock } from '../step-wording.js'
import { SO_IT_FAILS } from '../volume-wording.js'

export default defineRule({
  id: 'npm-lock-missing',
  severity: 'error',
  needs: ['files'],
  summary: '`npm ci` runs where there is no lock file',
  reason:
    "It installs from package-lock.json or npm-shrinkwrap.json alone. No step has copied one, and the stage starts from Docker's or Red Hat's Node.js image, which has none.",
  example: inRepository(
    'FROM docker.io/library/node:22\nWORKDIR /app\nCOPY package.json ./\nRUN npm ci',
    'FROM docker.io/library/node:22\nWORKDIR /app\nCOPY package*.json ./\nRUN npm ci',
    NPM_PACKAGE,
  ),
  check({ files }, report) {
    for (const lock of missingLocks(files)) if (lock.isCertain) report(atMissingLock(files, lock, SO_IT_FAILS))
  },
})
