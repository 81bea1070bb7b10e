import { SCRIPTS } from '../../platforms/openshift/s2i/dockerfile.js'
import { filesExample } from '../examples.js'
import { atFirstLine } from '../locations.js'
import { defineRule } from '../rule.js'
import { USE_LF } from '../s2i-wording.js'

const script = (end: string): Record<string, string> => ({ '.s2i/bin/run': `#!/bin/sh${end}exec npm start${end}` })

export default defineRule({
  id: 's2i-run-crlf',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: 'The run script has Windows line ends',
  reason: "The build never runs this script, so it passes. The script is the image's command, which then cannot start.",
  example: filesExample(script('\r\n'), script('\n')),
  check({ s2i }, report) {
    const script = s2i.scriptWithCrlf('run')
    if (!script) return
    report({
      ...atFirstLine(script.file),
      key: script.path,
      dependsOn: [SCRIPTS],
      problem: `The "#!" line of ${script.path} ends in CRLF, so the build would pass and its container would not start.`,
      remedy: USE_LF,
    })
  },
})
