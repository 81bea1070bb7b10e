import { quote } from '../../common/text.js'
import { isEnvName } from '../../model/names.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'strategy-env',
  severity: 'error',
  needs: ['openshift'],
  summary: 'An environment variable has an invalid name or source',
  reason:
    'Builds accept only letters, digits, "_", "-" and "." in the name of a variable, and do not support resourceFieldRef.',
  example: {
    of: 'spec',
    wrong: 'strategy:\n  dockerStrategy:\n    env: [{name: MODE=prod}]',
    right: 'strategy:\n  dockerStrategy:\n    env: [{name: MODE, value: prod}]',
  },
  check({ openshift: { strategy } }, report) {
    strategy?.options.env?.forEach(({ name = '', valueFrom }, index) => {
      if (!isEnvName(name)) {
        // What follows "=" is a value, and may be a secret.
        const shown = quote(name.replace(/=.*/s, '=...'))
        const problem = name
          ? `OpenShift refuses the variable name ${shown}.`
          : 'OpenShift refuses a variable with no name.'
        const remedy = 'Use letters, digits, "_", "-" and ".", with no digit first, and put the value under "value".'
        report({ path: [...strategy.path, 'env', index, 'name'], problem, remedy })
      }
      if (valueFrom?.resourceFieldRef) {
        const path = [...strategy.path, 'env', index, 'valueFrom', 'resourceFieldRef']
        report({
          path,
          problem: 'OpenShift refuses resourceFieldRef in a build.',
          remedy: 'Write the amount as a value.',
        })
      }
    })
  },
})
