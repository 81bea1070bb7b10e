import { BYTE_ORDER_MARK } from '../../platforms/openshift/s2i/file-lines.js'
import { filesExample } from '../examples.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'
import { nameWithSpace, WRITE_ASSIGNMENT } from '../s2i-wording.js'

export default defineRule({
  id: 's2i-environment-swallowed',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: 'The first name in .s2i/environment has a space in it, and swallows every variable',
  reason:
    'S2I writes one ENV instruction for all variables. A first word with no "=" turns it into the old form "ENV name value", so the build passes with just that one.',
  example: filesExample(
    { '.s2i/environment': 'export NODE_ENV=production\n' },
    { '.s2i/environment': 'NODE_ENV=production\n' },
  ),
  check({ s2i: { source } }, report) {
    const first = source?.environment.entries[0]
    if (!first || !/^[^"'\\]*?[ \t]/.test(first.name)) return
    const cause = first.name.startsWith(`${BYTE_ORDER_MARK}#`)
      ? 'The byte order mark before this comment makes it an entry'
      : first.name.startsWith('#')
        ? 'An indented comment that holds "=" is an entry'
        : nameWithSpace(first.name)
    report({
      ...atLine(first.line),
      key: '',
      problem: `${cause}. As the first one it swallows all other variables, the BuildConfig's too, so none of them would be set.`,
      remedy: WRITE_ASSIGNMENT,
    })
  },
})
