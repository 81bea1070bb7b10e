// What the rules say of a script that cannot start, and of npm's lock file.

import { quote } from '../common/text.js'
import type { BuildFiles } from '../model/files/build-files.js'
import { LOCK_FILE, type MissingLock } from '../model/files/npm-lock.js'
import { inFolder, shownPath } from '../model/files/paths.js'
import type { ScriptFault } from '../model/files/script-faults.js'
import type { Advice, Problem } from '../model/problem.js'
import { atUse } from './locations.js'
import { titleOf } from './wording.js'

function adviceOn({ use: { entry, mount }, fault }: ScriptFault): Advice {
  const inGit = entry.origin?.type === 'context' ? entry.origin.path : undefined
  const file = inGit && /^[\w./-]{1,100}$/.test(inGit) ? inGit : 'FILE'
  if (fault === 'crlf')
    return {
      problem: 'has CRLF line ends, which make its "#!" line name a program that does not exist',
      remedy: `Add "${file} text eol=lf" to .gitattributes, and run \`git add --renormalize ${file}\`.`,
    }
  if (mount)
    return {
      problem: `is in ${titleOf(mount)}, whose files have no execute bit`,
      remedy: 'Give the volume defaultMode: 0755 (493 in JSON), or run the script with sh.',
    }
  const cure = inGit ? `Run \`git update-index --chmod=+x ${file}\` and commit, or add` : 'Add'
  return { problem: 'has no execute bit', remedy: `${cure} a \`chmod +x\` before this command.` }
}

export function atScript(files: BuildFiles, found: ScriptFault, outcome: string): Problem {
  const { use, fault } = found
  const { problem, remedy } = adviceOn(found)
  const path = quote(shownPath(use.path))
  const dependsOn = use.mount ? [use.mount.path, use.mount.volume.sourcePath] : []
  return atUse(files, use, { key: `${path} ${fault}`, problem: `${path} ${problem}${outcome}.`, remedy, dependsOn })
}

export function atMissingLock(files: BuildFiles, { use }: MissingLock, outcome: string): Problem {
  const lock = quote(shownPath(inFolder(use.folder, LOCK_FILE)))
  return atUse(files, use, {
    key: lock,
    problem: `\`npm ci\` needs ${lock}, which no step has copied there${outcome}.`,
    remedy: `Commit ${LOCK_FILE}, ${use.step.origin === 'builder' ? 'and see that .s2iignore leaves it in' : 'see that .dockerignore leaves it in, and COPY it with package.json'}. Or run \`npm install\`.`,
  })
}
