import { isSecretName } from '../../common/secrets.js'
import { quote } from '../../common/text.js'
import { BYTE_ORDER_MARK } from '../../platforms/openshift/s2i/file-lines.js'
import { filesExample } from '../examples.js'
import { atLine } from '../locations.js'
import { defineRule } from '../rule.js'

const SHELL_HABITS: [form: RegExp, kept: string, remedy: string][] = [
  [/^(?:"[^"]*"|'[^']*')$/, 'its quotes', 'Remove them: a value with spaces needs none.'],
  [/[ \t]#(?:[ \t]|$)/, 'the comment after it', 'Move the comment to a line of its own.'],
  // Maven and others expand their own ${lower.case} properties.
  [/\$(?:[A-Z_][A-Z\d_]*\b|\{[A-Z_][A-Z\d_]*\})/, 'the "$" and the name after it', 'Write the value out.'],
]

export default defineRule({
  id: 's2i-environment-literal',
  severity: 'warning',
  needs: ['s2i', 'context'],
  summary: 'S2I keeps quotes, a variable, a comment or a byte order mark as part of an entry',
  reason: 'No shell reads .s2i/environment. All that follows the first "=" is the value, less the spaces at its ends.',
  example: filesExample(
    { '.s2i/environment': 'NODE_ENV="production"\n' },
    { '.s2i/environment': 'NODE_ENV=production\n' },
  ),
  check({ s2i: { source } }, report) {
    for (const { name, value, line } of source?.environment.entries ?? []) {
      if (/[ \t#]/.test(name)) continue
      if (name.startsWith(BYTE_ORDER_MARK))
        report({
          ...atLine(line),
          key: BYTE_ORDER_MARK,
          problem: `The file starts with a byte order mark, which S2I keeps in the first name, so ${quote(name.slice(1))} would not be set.`,
          remedy: 'Save the file as UTF-8 without a byte order mark.',
        })
      const [, kept, remedy] = SHELL_HABITS.find(([form]) => form.test(value)) ?? []
      // A password may hold any character.
      if (!remedy || (isSecretName(name) && /^[^"'$]/.test(value))) continue
      report({
        ...atLine(line),
        key: name,
        problem: `No shell reads this file, so the value of ${quote(name)} would keep ${kept}.`,
        remedy,
      })
    }
  },
})
