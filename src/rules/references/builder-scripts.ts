import { quote } from '../../common/text.js'
import { folderOf } from '../../model/files/paths.js'
import { SCRIPTS_LABEL } from '../../platforms/openshift/s2i/builder-image.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { type ImageScriptFault, imageScriptFault } from '../../platforms/openshift/s2i/image-scripts.js'
import { builtOn, fromGit, makerExample } from '../examples.js'
import { defineRule } from '../rule.js'

function adviceFor(found: ImageScriptFault, field: string): [fault: string, remedy: string] {
  const path = quote(found.path)
  if (found.fault !== 'missing') {
    const file = found.inRepository ? quote(found.inRepository) : 'the script'
    return found.fault === 'mode'
      ? [
          `in which ${path} is not executable`,
          `Run \`git update-index --chmod=+x\` on ${file}, or chmod it in that Dockerfile.`,
        ]
      : [`in which the "#!" line of ${path} ends in CRLF`, `Save ${file} with LF line ends.`]
  }
  const remedy = found.foundAt
    ? `The script is at ${quote(found.foundAt)}: set ${field} to ${quote(`image://${folderOf(found.foundAt)}`)}.`
    : 'Copy the script there, or add it to the source in .s2i/bin.'
  return [`which has no ${path}`, remedy]
}

const SCRIPT = '#!/bin/sh\ncp -R /tmp/src/. .\n'
const steps = (flag: string): string => `COPY ${flag}s2i/ /usr/libexec/s2i/\nUSER 1001`

export default defineRule({
  id: 'builder-scripts',
  severity: 'warning',
  needs: ['s2i', 'chain'],
  summary: 'Another BuildConfig makes the builder image, and its assemble or run script cannot start',
  reason:
    "S2I sets the mode of the scripts that the source brings, but not of the image's. It looks for them in the folder that the label io.openshift.s2i.scripts-url names, or else in /usr/libexec/s2i.",
  example: {
    ...fromGit(builtOn('builder:1'), builtOn('builder:2'), {
      's2i/assemble': SCRIPT,
      's2i/run': '#!/bin/sh\nexec ./serve\n',
    }),
    beside: `${makerExample('builder:1', steps(''))}\n---\n${makerExample('builder:2', steps('--chmod=755 '))}`,
  },
  check({ s2i }, report) {
    const { link } = s2i.builder
    for (const name of ['assemble', 'run'] as const) {
      const found = link && imageScriptFault(s2i, name)
      if (!found) continue
      const [fault, remedy] = adviceFor(found, s2i.scriptsUrl ? 'scripts' : `the label ${SCRIPTS_LABEL}`)
      const condition = s2i.needsFromImage(name) ? 'So' : 'Unless the source has its own,'
      const outcome = name === 'run' ? 'the container would not start' : 'the build would fail'
      report({
        path: [...link.path, 'name'],
        key: `${name} ${found.fault}`,
        dependsOn: [SCRIPTS],
        problem: `BuildConfig ${quote(link.maker.name)} makes this builder image, ${fault}. ${condition} ${outcome}.`,
        remedy,
      })
      // Both scripts mostly have the same fault.
      return
    }
  },
})
