// Any field: whether OpenShift can decode it, and whether it knows it.
import type { Mistyped, Stray } from '../../build/decode.js'
import { typeName } from '../../common/json.js'
import { formatPath } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { Rule, VolumeSubject } from '../rule.js'
import { intendedLevel, intendedSibling, straysOf } from '../strays.js'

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

export const fieldType: Rule<VolumeSubject> = {
  id: 'field-type',
  severity: 'error',
  summary: 'A value has the wrong type',
  reason: 'The API server decodes JSON strictly. In YAML, an unquoted 8080, true or no is not a string.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy:\n    env: [{name: PORT, value: 8080}]',
    right: 'strategy:\n  dockerStrategy:\n    env: [{name: PORT, value: "8080"}]',
  },
  check({ mistyped }, report) {
    for (const fault of mistyped) {
      // The value is never shown: it may be a password.
      const problem = `OpenShift cannot decode this value, ${typeName(fault.value)}, and refuses the object.`
      report({ path: fault.path, problem, remedy: remedyFor(fault), covers: [fault.path] })
    }
  },
}

/** Where a dropped field was probably meant to go. */
export function remedyForStray(stray: Stray, raw: unknown): string {
  const field = intendedSibling(stray)?.at(-1)
  const level = intendedLevel(stray, raw)
  const isSameWord = String(field).toLowerCase() === stray.key.toLowerCase()
  if (field && (isSameWord || !level)) return `Write "${field}".`
  return level ? `Move it to ${formatPath(level)}.` : 'Remove it.'
}

export const unknownField: Rule<VolumeSubject> = {
  id: 'unknown-field',
  severity: 'warning',
  summary: 'OpenShift does not know a field, and drops it',
  reason: 'A misspelt or misplaced field has no effect. Keys are case-sensitive.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy: {dockerFilePath: ci/Containerfile}',
    right: 'strategy:\n  dockerStrategy: {dockerfilePath: ci/Containerfile}',
  },
  check({ strays, raw }, report) {
    for (const stray of straysOf(strays, 'unknown')) {
      const { path, key } = stray
      // An export carries the status of its day, which nobody wrote and the server replaces.
      if (path[0] === 'status') continue
      report({
        path,
        atKey: true,
        problem: `OpenShift has no field ${quote(key)} here, and drops it.`,
        // Costly, and needed only for the findings that are shown.
        get remedy() {
          return key === 'readOnly' ? 'Remove it: build volumes are always read-only.' : remedyForStray(stray, raw)
        },
      })
    }
  },
}
