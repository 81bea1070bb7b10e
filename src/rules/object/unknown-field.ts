import { quote } from '../../common/text.js'
import { letterCaseFix, remedyForUnknownField, unknownFieldsOf } from '../../platforms/openshift/unknown-fields.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'unknown-field',
  severity: 'warning',
  needs: ['unknownFields'],
  stage: 'drop',
  summary: 'OpenShift does not know a field, and drops it',
  reason: 'A misspelt or misplaced field has no effect. Keys are case-sensitive.',
  fixes: true,
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy: {dockerFilePath: ci/Containerfile}',
    right: 'strategy:\n  dockerStrategy: {dockerfilePath: ci/Containerfile}',
  },
  check({ unknownFields, raw }, report) {
    for (const dropped of unknownFieldsOf(unknownFields, 'unknown')) {
      const { path, key } = dropped
      // An exported object has a status, which the user did not write and the server replaces.
      if (path[0] === 'status') continue
      report({
        path,
        atKey: true,
        get fix() {
          return letterCaseFix(dropped, raw)
        },
        problem: `OpenShift has no field ${quote(key)} here, and drops it.`,
        // Costly, and needed only for the findings that are shown.
        get remedy() {
          return key === 'readOnly'
            ? 'Remove it: build volumes are always read-only.'
            : remedyForUnknownField(dropped, raw)
        },
      })
    }
  },
})
