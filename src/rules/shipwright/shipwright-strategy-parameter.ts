import { quote } from '../../common/text.js'
import { hasValue, itemsOf } from '../../platforms/shipwright/object.js'
import { unsetParameters } from '../../platforms/shipwright/parameters.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'
import { chooseAmong, NEVER_RUNS } from '../wording.js'

export default defineRule({
  id: 'shipwright-strategy-parameter',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'A parameter does not fit the strategy',
  reason:
    'A build can set only the parameters that its strategy declares, each as a string or as an array. A BuildRun has to have a value for each one that has no default.',
  example: {
    ...buildExample(
      'paramValues: [{name: dockerFile, value: Containerfile}]',
      'paramValues: [{name: dockerfile, value: Containerfile}]',
    ),
    beside: strategyWith(),
  },
  check({ shipwright }, report) {
    const { strategy, specs, run } = shipwright
    if (!strategy) return
    const declared = new Map(strategy.parameters.map((parameter) => [parameter.name, parameter]))
    for (const parameter of itemsOf(specs, 'paramValues')) {
      const { name = '', path, values } = parameter
      const isArray = declared.get(name)?.isArray
      const dependsOn = [[...path, 'name']]
      if (isArray === undefined)
        report({
          path: [...path, 'name'],
          problem: `${strategy.title} has no parameter ${quote(name)}, ${NEVER_RUNS}`,
          remedy: chooseAmong(name, 'parameter', [...declared.keys()]),
        })
      else if (isArray ? hasValue(parameter) : values?.length)
        report({
          path,
          key: `${name} type`,
          dependsOn,
          problem: `${strategy.title} takes ${isArray ? 'an array' : 'a string'} for ${quote(name)}, ${NEVER_RUNS}`,
          remedy: isArray
            ? 'Write "values:", with a list of items such as "- value: TEXT".'
            : 'Write "value:" in place of "values:".',
        })
    }
    for (const { name, ...place } of run ? unsetParameters(shipwright) : [])
      report({
        ...place,
        problem: `${strategy.title} needs a value for ${quote(name)}, so the BuildRun would fail at once.`,
        remedy: 'Set it under paramValues.',
      })
  },
})
