import { either, quote } from '../../common/text.js'
import type { Value } from '../../generated/shipwright-api.js'
import type { Placed } from '../../platforms/shipwright/object.js'
import { hasValue, isReservedParameter, itemsOf, VALUE_KEYS, valuesOf } from '../../platforms/shipwright/object.js'
import type { Reporter } from '../rule.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'
import { NEVER_RUNS } from '../wording.js'

function checkValue(value: Placed<Value>, parameter: string, isItem: boolean, report: Reporter): void {
  const { path } = value
  const keys = VALUE_KEYS.filter((key) => value[key] !== undefined)
  if (keys.length > 1 || (isItem && keys.length === 0))
    report({
      path,
      key: `${parameter} ${keys.join()}`,
      problem: `${isItem ? 'An item of the' : 'The'} parameter ${quote(parameter)} has ${keys.join(' and ') || 'no value'}, ${NEVER_RUNS}`,
      remedy: `Give it exactly one of ${either(VALUE_KEYS)}.`,
    })
  for (const source of ['configMapValue', 'secretValue'] as const)
    for (const field of ['name', 'key'] as const)
      if (value[source]?.[field] === '')
        report({
          path: [...path, source, field],
          key: `${parameter} ${source}.${field}`,
          problem: `The ${source} of the parameter ${quote(parameter)} has an empty ${field}, ${NEVER_RUNS}`,
          remedy: 'Name the object and one of its keys.',
        })
}

export default defineRule({
  id: 'shipwright-parameter',
  severity: 'error',
  needs: ['shipwright'],
  stage: 'api',
  summary: 'A parameter is reserved, or its value is malformed',
  reason:
    'Shipwright sets the parameters that start with shp- itself. Each value is given in exactly one way, whatever the strategy is.',
  example: buildExample(
    'paramValues: [{name: shp-output-image, value: shop}]',
    'paramValues: [{name: target, value: shop}]',
  ),
  check({ shipwright: { specs } }, report) {
    for (const parameter of itemsOf(specs, 'paramValues')) {
      const { name = '', path, values } = parameter
      if (isReservedParameter(name))
        report({
          path: [...path, 'name'],
          problem: `The parameter ${quote(name)} is reserved, ${NEVER_RUNS}`,
          remedy: 'Remove it. The source, its contextDir and the output image have fields of their own.',
          covers: [path],
        })
      if (values?.length && hasValue(parameter))
        report({
          path: [...path, 'values'],
          key: `${name} values`,
          problem: `The parameter ${quote(name)} has both a single value and a list, ${NEVER_RUNS}`,
          remedy: 'Keep "values" if the strategy takes an array, and the single value otherwise.',
          covers: [path],
        })
      for (const value of valuesOf(parameter)) checkValue(value, name, value !== parameter, report)
    }
  },
})
