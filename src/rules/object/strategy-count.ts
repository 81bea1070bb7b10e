import { either } from '../../common/text.js'
import { STRATEGY, STRATEGY_KEYS, STRATEGY_TYPES } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

const TYPE = [...STRATEGY, 'type']

export default defineRule({
  id: 'strategy-count',
  severity: 'error',
  needs: ['openshift'],
  stage: 'api',
  summary: 'A build has no strategy, or more than one',
  reason:
    'OpenShift takes the strategy from the field that is set, and not from the type. "type: Docker" by itself counts as an empty dockerStrategy.',
  example: {
    of: 'spec',
    wrong: 'strategy: {type: Source}',
    right: 'strategy:\n  sourceStrategy:\n    from: {name: "builder:1"}',
  },
  check({ openshift: { strategies, spec } }, report) {
    if (strategies.length === 1) return
    const members = Object.values(STRATEGY_KEYS)
    const finding = {
      path: STRATEGY,
      variant: strategies.length === 0 ? 'none' : 'several',
      dependsOn: members.map((key) => [...STRATEGY, key]),
      covers: [STRATEGY],
    }
    if (strategies.length === 0) {
      const named = STRATEGY_TYPES.find((type) => type === spec.strategy?.type)
      const remedy = `Add ${named ? STRATEGY_KEYS[named] : either(members)}.`
      report({ ...finding, dependsOn: [TYPE], problem: 'OpenShift refuses a build with no strategy.', remedy })
      return
    }
    const isImplied = strategies[0]?.type === 'Docker' && !spec.strategy?.dockerStrategy
    const names = strategies.map(({ type }) =>
      type === 'Docker' && isImplied ? '"type: Docker"' : STRATEGY_KEYS[type],
    )
    const remedy = isImplied ? `Write "type: ${strategies[1]?.type}".` : 'Keep one of them.'
    report({
      ...finding,
      covers: [TYPE, ...strategies.map(({ path }) => [...path, 'from'])],
      problem: `OpenShift refuses a build with several strategies: ${names.join(' and ')}.`,
      remedy,
    })
  },
})
