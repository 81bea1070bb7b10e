import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { filesExample } from '../examples.js'
import { atFirstLine } from '../locations.js'
import { defineRule } from '../rule.js'
import { USE_LF } from '../s2i-wording.js'

const script = (end: string): Record<string, string> => ({
  '.s2i/bin/assemble': `#!/bin/sh${end}/usr/libexec/s2i/assemble${end}`,
})

export default defineRule({
  id: 's2i-assemble-crlf',
  severity: 'error',
  needs: ['s2i', 'context'],
  summary: 'The assemble script has Windows line ends',
  reason:
    'The carriage return becomes part of the "#!" line, so the script cannot start. The log then says that it was not found.',
  example: filesExample(script('\r\n'), script('\n')),
  check({ s2i }, report) {
    const script = s2i.scriptWithCrlf('assemble')
    if (!script) return
    report({
      ...atFirstLine(script.file),
      key: script.path,
      dependsOn: [SCRIPTS],
      problem: `The "#!" line of ${script.path} ends in CRLF, so the script cannot start and the build would fail.`,
      remedy: USE_LF,
    })
  },
})
