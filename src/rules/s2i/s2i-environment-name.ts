import { BYTE_ORDER_MARK } from '../../platforms/openshift/s2i/file-lines.js'
import { filesExample } from '../examples.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'
import { nameWithSpace, WRITE_ASSIGNMENT } from '../s2i-wording.js'

export default defineRule({
  id: 's2i-environment-name',
  severity: 'error',
  needs: ['s2i', 'context'],
  summary: 'A name in .s2i/environment has a space in it, as after "export"',
  reason:
    'The file is not a shell script. S2I copies all that stands before "=" into an ENV instruction, which then does not parse.',
  example: filesExample(
    { '.s2i/environment': 'NODE_ENV=production\nexport NPM_RUN=serve\n' },
    { '.s2i/environment': 'NODE_ENV=production\nNPM_RUN=serve\n' },
  ),
  check({ s2i: { source } }, report) {
    const [first, ...later] = source?.environment.entries ?? []
    // After such a first name the whole instruction is one value, in which anything may stand.
    if (!first || /[\s"'\\]/.test(first.name.replace(BYTE_ORDER_MARK, ''))) return
    for (const { name, line } of later) {
      if (name.startsWith('#')) continue
      // A quote may hide the spaces that follow it.
      if (/["'\\]/.test(name)) return
      if (!/[ \t]/.test(name)) continue
      report({
        ...atLine(line),
        key: name,
        problem: `${nameWithSpace(name)}, so the ENV that S2I writes would not parse and the build would fail.`,
        remedy: WRITE_ASSIGNMENT,
      })
    }
  },
})
