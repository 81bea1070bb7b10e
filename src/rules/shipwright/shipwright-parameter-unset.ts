import { quote } from '../../common/text.js'
import { unsetParameters } from '../../platforms/shipwright/parameters.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'

export default defineRule({
  id: 'shipwright-parameter-unset',
  severity: 'warning',
  needs: ['shipwright', 'neighbours'],
  summary: 'A Build leaves out a parameter that has no default',
  reason: 'Shipwright registers the Build, and then fails each BuildRun that does not set the parameter itself.',
  example: {
    ...buildExample('paramValues: []', 'paramValues: [{name: team, value: shop}]'),
    beside: strategyWith('', '  - {name: team, description: The owner.}'),
  },
  check({ shipwright, neighbours, namespace }, report) {
    const { run, strategy, metadata } = shipwright
    for (const { name, ...place } of run ? [] : unsetParameters(shipwright))
      if (!neighbours.shipwright.isSuppliedByRun(metadata.name ?? '', namespace, name))
        report({
          ...place,
          problem: `${strategy?.title} needs a value for ${quote(name)}, so every run fails unless its BuildRun gives one.`,
          remedy: 'Set it under paramValues.',
        })
  },
})
