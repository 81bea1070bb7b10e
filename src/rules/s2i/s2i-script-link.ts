import { quote } from '../../common/text.js'
import { cleanPath } from '../../model/unix-path.js'
import { SOURCE } from '../../platforms/openshift/object.js'
import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { filesExample } from '../examples.js'
import { defineRule } from '../rule.js'

const SCRIPT = '#!/bin/sh\n/usr/libexec/s2i/assemble\n'

export default defineRule({
  id: 's2i-script-link',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: 'A script in .s2i/bin is a relative symbolic link',
  reason:
    'S2I moves its scripts to a folder of their own, and moves a link as it is. From there the link leads nowhere.',
  example: {
    ...filesExample({ 'assemble.sh': SCRIPT }, { '.s2i/bin/assemble': SCRIPT }),
    links: { 'wrong/.s2i/bin/assemble': '../../assemble.sh' },
  },
  check({ s2i }, report) {
    for (const name of ['assemble', 'run'] as const) {
      const { path = '', linkTarget } = s2i.ownScript(name) ?? {}
      if (!linkTarget || linkTarget.startsWith('/')) continue
      if (s2i.dockerfile.scripts.some((moved) => moved.name === cleanPath(linkTarget))) continue
      report({
        path: SOURCE,
        key: path,
        dependsOn: [SCRIPTS],
        problem: `${path} is a link to ${quote(linkTarget)}. S2I moves it to another folder, which breaks the link, so ${name === 'run' ? 'the container would not start' : 'the build would fail'}.`,
        remedy: 'Put the script itself there, or one that calls the other.',
      })
    }
  },
})
