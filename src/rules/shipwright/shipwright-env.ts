import { quote } from '../../common/text.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'
import { NEVER_RUNS } from '../wording.js'

export default defineRule({
  id: 'shipwright-env',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'An environment variable is malformed, or the strategy sets it too',
  reason:
    'Shipwright adds env to every step of the strategy, and does not let it replace a variable that a step sets itself.',
  example: buildExample('env: [{name: "", value: fast}]', 'env: [{name: MODE, value: fast}]'),
  check({ shipwright: { specs, strategy } }, report) {
    const taken = new Set(strategy?.steps.flatMap(({ env }) => env.map(({ name }) => name)))
    for (const { name = '', value, valueFrom, path } of itemsOf(specs, 'env')) {
      if (!name)
        report({
          path: [...path, 'name'],
          problem: `The variable has no name, ${NEVER_RUNS}`,
          remedy: 'Name it, or remove it.',
        })
      else if (taken.has(name))
        report({
          path: [...path, 'name'],
          problem: `A step of ${strategy?.title} sets ${quote(name)} itself, so every run would fail.`,
          remedy: 'Remove it here, or use a strategy that leaves it to the build.',
        })
      if (value && valueFrom)
        report({
          path: [...path, 'valueFrom'],
          dependsOn: [[...path, 'value']],
          problem: `The variable has both a value and a valueFrom, ${NEVER_RUNS}`,
          remedy: 'Keep one of them.',
        })
    }
  },
})
