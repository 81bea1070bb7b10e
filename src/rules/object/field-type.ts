import { typeName } from '../../common/json.js'
import type { Mistyped } from '../../platforms/decoder.js'
import { defineRule } from '../rule.js'

/** What programs and templates write for a missing number or value. kubectl reads each as a string. */
const NO_VALUE = /^(NaN|-?Infinity|-?inf|nan|undefined|None|nil|<nil>|<no value>)$/

function remedyFor({ path, value, expected }: Mistyped): string {
  const { type, pattern, minimum, maximum = 0 } = expected
  if (pattern) return 'Write a time such as "2026-01-31T12:00:00Z", or remove the field.'
  if (type === 'string') return typeof value === 'object' ? 'Write a string.' : 'Put the value in quotes.'
  if (type === 'boolean') return 'Write true or false, without quotes.'
  if (type === 'array') return 'Write a list, with "- " before each item.'
  if (type === 'object') return 'Write a map of keys and values.'
  if (type !== 'integer') return 'Write a quantity such as 500m or 2Gi.'
  if (/^(defaultM|m)ode$/.test(String(path.at(-1)))) return 'Write a mode without quotes: 0644 in YAML, 420 in JSON.'
  return maximum < 2 ** 31
    ? `Write a whole number from ${minimum} to ${maximum}, without quotes.`
    : 'Write a whole number, without quotes.'
}

export default defineRule({
  id: 'field-type',
  severity: 'error',
  needs: ['mistyped'],
  stage: 'decode',
  summary: 'A value has the wrong type',
  reason: 'The API server decodes JSON strictly. In YAML, an unquoted 8080, true or no is not a string.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy:\n    env: [{name: PORT, value: 8080}]',
    right: 'strategy:\n  dockerStrategy:\n    env: [{name: PORT, value: "8080"}]',
  },
  check({ mistyped }, report) {
    for (const fault of mistyped) {
      const { path, value } = fault
      const isLeftOver = typeof value === 'string' && NO_VALUE.test(value)
      // No other value is shown: it may be a password.
      const what = isLeftOver ? `${value}, which JSON and YAML read as a string` : `this value, ${typeName(value)}`
      const remedy = isLeftOver ? 'Have whatever wrote it give a real value, or leave the field out.' : remedyFor(fault)
      report({ path, problem: `OpenShift cannot decode ${what}, and refuses the object.`, remedy, covers: [path] })
    }
  },
})
