import { quote } from '../../common/text.js'
import { LOCK_FILE, npmRuns } from '../../model/files/npm-lock.js'
import { inFolder, shownPath } from '../../model/files/paths.js'
import { NPM_INSTALL } from '../../model/files/tools.js'
import { isRoot } from '../../model/files/volume-mounts.js'
import { inRepository, NPM_PACKAGE } from '../examples.js'
import { atUse } from '../locations.js'
import { defineRule } from '../rule.js'

const NODEJS = 'FROM registry.access.redhat.com/ubi9/nodejs-20'
const SAVES_NOTHING = /^(-g$|--(global|location|no-save|save=|no-package-lock|package-lock=|no-shrinkwrap|dry-run))/

export default defineRule({
  id: 'npm-lock-read-only',
  severity: 'warning',
  needs: ['files'],
  summary: '`npm install` runs as a user who cannot write its lock file',
  reason:
    'COPY gives its files to root, whatever the USER is. `npm install` saves the lock file, and then fails with EACCES.',
  example: inRepository(
    `${NODEJS}\nCOPY . .\nRUN npm install`,
    `${NODEJS}\nCOPY --chown=1001:0 . .\nRUN npm install`,
    NPM_PACKAGE,
  ),
  check({ files }, report) {
    for (const use of npmRuns(files, NPM_INSTALL)) {
      const { user, args, folder } = use
      const path = inFolder(folder, LOCK_FILE)
      if (
        !user ||
        isRoot(user) ||
        use.files.at(path).writableBy !== 'root' ||
        args.some(({ text = '' }) => SAVES_NOTHING.test(text))
      )
        continue
      const lock = quote(shownPath(path))
      report(
        atUse(files, use, {
          key: lock,
          problem: `\`npm install\` runs as the user ${quote(user)} and saves ${lock}, which COPY gave to root, so it is likely to fail with EACCES.`,
          remedy: `Add ${quote(`--chown=${user}${user.includes(':') ? '' : ':0'}`)} to the COPY, or run \`npm ci\`, which saves nothing.`,
        }),
      )
    }
  },
})
