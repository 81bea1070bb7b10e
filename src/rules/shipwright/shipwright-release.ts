import { isBlank } from '../../common/json.js'
import { quote } from '../../common/text.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'

const FORBIDDEN_ENV = /^(LD_|BASH_FUNC_|(BASH_ENV|ENV|CDPATH|PYTHONSTARTUP|PERL5OPT|PERL5?LIB|RUBYOPT|NODE_OPTIONS)$)/
const LATER_OVERRIDES = ['nodeSelector', 'tolerations', 'schedulerName', 'runtimeClassName', 'stepResources'] as const

export default defineRule({
  id: 'shipwright-release',
  severity: 'warning',
  needs: ['shipwright'],
  summary: 'Some releases of Shipwright refuse a setting',
  reason:
    'Releases after v0.20.13 refuse some variable names unless the administrator allows them. Recent ones refuse a BuildRun that has an inline spec and scheduling fields of its own.',
  example: buildExample(
    'env: [{name: NODE_OPTIONS, value: --max-old-space-size=2048}]',
    'env: [{name: MODE, value: fast}]',
  ),
  check({ shipwright: { specs, run, definition } }, report) {
    for (const { name = '', path } of itemsOf(specs, 'env'))
      if (FORBIDDEN_ENV.test(name))
        report({
          path: [...path, 'name'],
          problem: `Releases of Shipwright after v0.20.13 refuse the variable ${quote(name.replace(/=.*/s, ''))} by default.`,
          remedy: 'Set it in the Dockerfile, or pass it through a parameter of the strategy.',
        })
    if (!run || !definition) return
    for (const key of LATER_OVERRIDES)
      if (!isBlank(run[key]))
        report({
          path: [...run.path, key],
          atKey: true,
          problem: `Shipwright v0.20 fails a BuildRun that has ${key} beside an inline spec.`,
          remedy: `Move it to build.spec${key === 'stepResources' ? '.strategy' : ''}.`,
        })
  },
})
