import { quote } from '../../common/text.js'
import { isGlob } from '../../model/context/glob.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { ENVIRONMENT_FILE } from '../../platforms/openshift/s2i/environment.js'
import type { FileLine } from '../../platforms/openshift/s2i/file-lines.js'
import { isDownloadable, shutsOutSource } from '../../platforms/openshift/s2i/scripts-url.js'
import { SCRIPT_FOLDERS, SCRIPT_NAMES } from '../../platforms/openshift/s2i/source.js'
import { filesExample } from '../examples.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'

const SCRIPT = { '.s2i/bin/assemble': '#!/bin/sh\n/usr/libexec/s2i/assemble\n' }

export default defineRule({
  id: 's2i-ignore-own-files',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: ".s2iignore covers S2I's own scripts or environment file",
  reason:
    "S2I applies .s2iignore before it looks for them. A script in an ignored folder is lost, and the builder image's is used. An ignored script is installed empty, and an empty assemble succeeds.",
  example: filesExample({ ...SCRIPT, '.s2iignore': '.git\n.s2i\n' }, { ...SCRIPT, '.s2iignore': '.git\n' }),
  check({ s2i: { source, scriptsUrl } }, report) {
    if (!source || source.ignore.matches.size === 0) return
    const folders = shutsOutSource(scriptsUrl) || isDownloadable(scriptsUrl) ? [] : SCRIPT_FOLDERS
    const scripts = folders.flatMap((folder) => SCRIPT_NAMES.map((name) => `${folder}/${name}`))
    const reported = new Set<FileLine>()
    for (const path of [...scripts, ENVIRONMENT_FILE]) {
      const match = source.ignore.covering(path)
      if (!match || reported.has(match.line) || !source.read(path)) continue
      reported.add(match.line)
      const outcome =
        path === ENVIRONMENT_FILE
          ? 'its variables would not be set'
          : match.isFolder
            ? "S2I would use the builder image's script instead"
            : 'S2I would install an empty script in its place'
      const pattern = match.line.text.trim()
      report({
        ...atLine(match.line),
        key: pattern,
        dependsOn: [SCRIPTS],
        problem: `The pattern ${quote(pattern)} covers ${path}, so ${outcome}.`,
        remedy: isGlob(pattern) ? `Add the line "!${match.path}" after it.` : 'Remove the line.',
      })
    }
  },
})
