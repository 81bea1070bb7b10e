import { plural } from '../../common/text.js'
import { filesExample } from '../examples.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'
import { WRITE_ASSIGNMENT } from '../s2i-wording.js'

export default defineRule({
  id: 's2i-environment-skipped',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: 'A line of .s2i/environment sets nothing',
  reason: 'S2I passes over a line with no "=" or no name, and says nothing. A value cannot go on in the next line.',
  example: filesExample(
    { '.s2i/environment': 'NODE_ENV production\n' },
    { '.s2i/environment': 'NODE_ENV=production\n' },
  ),
  check({ s2i: { source } }, report) {
    // One finding is enough for a value that runs over many lines.
    const [line, ...others] = source?.environment.skipped ?? []
    if (!line) return
    const more = others.length > 0 ? `, and ${plural(others.length, 'more such line')}` : ''
    report({
      ...atLine(line),
      key: '',
      problem: `This line has no ${line.text.includes('=') ? 'name' : '"="'}, so S2I would pass over it${more}.`,
      remedy: WRITE_ASSIGNMENT,
    })
  },
})
