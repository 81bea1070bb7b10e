import { quote } from '../../common/text.js'
import { trimSpace } from '../../platforms/openshift/s2i/environment.js'
import { strategyExample } from '../examples.js'
import { defineRule } from '../rule.js'

/** A line that ends in a backslash goes on, and the blank lines and comments after it are dropped. */
function endsInstruction(value: string): boolean {
  const lines = trimSpace(value).split('\n').slice(0, -1)
  return lines.some((line, index) => !line.trimEnd().endsWith('\\') && (index === 0 || /^[^#]/.test(line.trim())))
}

const example = (value: string): string =>
  `env:\n  - name: MAVEN_ARGS\n    value: ${value}\n      -DskipTests\n      package`

export default defineRule({
  id: 's2i-env-line-break',
  severity: 'error',
  needs: ['s2i', 'build'],
  summary: 'A variable of a Source build has a line break inside its value',
  reason:
    'S2I writes each value into an ENV instruction and does not escape line breaks, so the instruction ends in the middle of it. A line break at either end is trimmed, and does no harm.',
  example: strategyExample(example('|'), example('>')),
  check({ build }, report) {
    for (const { name, value, valuePath, hasValueFrom } of build.env) {
      if (hasValueFrom || !value.includes('\n') || !endsInstruction(value)) continue
      report({
        path: valuePath,
        key: name,
        problem: `The value of ${quote(name)} has a line break inside it, which ends the ENV that S2I writes, so the build would fail.`,
        remedy: 'Write it on one line, as YAML\'s ">" does, or mount the text as a file with a build volume.',
      })
    }
  },
})
