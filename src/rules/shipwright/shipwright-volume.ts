import { quote } from '../../common/text.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { sourceKeysOf } from '../../platforms/shipwright/volumes.js'
import { defineRule } from '../rule.js'
import { buildExample, STRATEGY_WITH_VOLUME } from '../shipwright-examples.js'
import { NEVER_RUNS, respelling } from '../wording.js'

export default defineRule({
  id: 'shipwright-volume',
  severity: 'error',
  needs: ['shipwright'],
  stage: 'controller',
  summary: 'The strategy does not let a build set a volume',
  reason:
    'A build cannot add a volume. It can only give one other source to a volume that the strategy declares with overridable: true.',
  example: {
    ...buildExample('volumes: [{name: cache, emptyDir: {}}]', 'volumes: [{name: certs, emptyDir: {}}]'),
    beside: STRATEGY_WITH_VOLUME,
  },
  check({ shipwright: { strategy, specs } }, report) {
    const open = strategy?.volumes.filter(({ isOverridable }) => isOverridable).map(({ name }) => name) ?? []
    for (const volume of itemsOf(specs, 'volumes')) {
      const { name = '', path } = volume
      const keys = sourceKeysOf(volume)
      if (keys.length > 1)
        report({
          path,
          key: name,
          problem: `The volume has both ${keys[0]} and ${keys[1]}, so Kubernetes would refuse the build's pod.`,
          remedy: 'Keep one source.',
        })
      if (!strategy || open.includes(name)) continue
      const isDeclared = strategy.volumes.some((other) => other.name === name)
      report({
        path: [...path, 'name'],
        problem: `${strategy.title} ${isDeclared ? 'does not let a build override' : 'does not declare'} the volume ${quote(name)}, ${NEVER_RUNS}`,
        remedy: `${respelling(name, open)}Remove it, or use a strategy that ${isDeclared ? 'gives it' : 'declares and mounts it, with'} "overridable: true".`,
        covers: [path],
      })
    }
  },
})
