import { recordOf, textOf, typeName } from '../../common/json.js'
import { either, quote } from '../../common/text.js'
import type { Shape } from '../../generated/validators.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'

function remedyFor({ type, pattern, enum: only, minimum, maximum = 0 }: Shape, value: unknown): string {
  if (only) return `Write ${either(only)}.`
  if (pattern) return 'Write a duration in hours, minutes or seconds, such as 1h30m.'
  if (type === 'string') return typeof value === 'object' ? 'Write a string.' : 'Put the value in quotes.'
  if (type === 'boolean') return 'Write true or false, without quotes.'
  if (type === 'array') return 'Write a list, with "- " before each item.'
  if (type === 'object') return 'Write a map of keys and values.'
  if (type !== 'integer') return 'Write a quantity such as 500m or 2Gi.'
  return `Write a whole number${maximum < 2 ** 31 - 1 ? ` from ${minimum} to ${maximum}` : ''}, without quotes.`
}

export default defineRule({
  id: 'shipwright-schema',
  severity: 'error',
  needs: ['shipwright'],
  stage: 'decode',
  summary: 'A value has the wrong type, or a required field is missing',
  reason:
    "The API server holds each Build and BuildRun to the schema in Shipwright's CRDs, and refuses one that does not fit.",
  example: buildExample('timeout: 600', 'timeout: 10m'),
  check({ shipwright: { kind, mistyped, missing }, raw }, report) {
    const written = textOf(recordOf(raw).kind)
    if (written && written !== kind)
      report({
        path: ['kind'],
        problem: `Shipwright has no kind ${quote(written)}, so the object cannot be applied.`,
        remedy: `Write "kind: ${kind}".`,
      })
    for (const { path, value, expected } of mistyped) {
      // The value is not shown, since it may be a password.
      const problem = `The field does not take this value, ${typeName(value)}, so the object cannot be used.`
      report({ path, problem, remedy: remedyFor(expected, value), covers: [path] })
    }
    for (const { path, key } of missing)
      report({
        path,
        problem: `The API server refuses the object, because the required field ${quote(key)} is missing.`,
        remedy:
          key === 'type' && path.at(-2) === 'source' ? 'Write "type: Git", "type: OCI" or "type: Local".' : 'Add it.',
        covers: [path],
      })
  },
})
