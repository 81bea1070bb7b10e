import { quote } from '../../common/text.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../model/names.js'
import { isStrategyKind } from '../../platforms/shipwright/kinds.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'
import { chooseAmong, NEVER_RUNS } from '../wording.js'

export default defineRule({
  id: 'shipwright-strategy',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'The reference to the strategy is malformed',
  reason: 'A strategy is a BuildStrategy or a ClusterBuildStrategy, and stepResources can name only its steps.',
  example: buildExample(
    'strategy: {kind: ClusterStrategy, name: buildah}',
    'strategy: {kind: ClusterBuildStrategy, name: buildah}',
  ),
  check({ shipwright: { definition, run, strategy } }, report) {
    const { kind, name, stepResources } = definition?.strategy ?? {}
    const at = [...(definition?.path ?? []), 'strategy']
    if (kind !== undefined && !isStrategyKind(kind))
      report({
        path: [...at, 'kind'],
        problem: `${quote(kind)} is not a kind of strategy, ${NEVER_RUNS}`,
        remedy: 'Write BuildStrategy or ClusterBuildStrategy.',
      })
    if (name !== undefined && !isSubdomain(name))
      report({
        path: [...at, 'name'],
        problem: `No strategy can be named ${quote(name)}, ${NEVER_RUNS}`,
        remedy: `Use ${SUBDOMAIN_FORM}.`,
      })
    if (!strategy) return
    const steps = strategy.steps.map((step) => step.name)
    for (const [path, list] of [
      [at, stepResources],
      [['spec'], run?.stepResources],
    ] as const)
      list?.forEach(({ name: step = '' }, index) => {
        if (steps.includes(step)) return
        report({
          path: [...path, 'stepResources', index, 'name'],
          problem: `${strategy.title} has no step ${quote(step)}, ${NEVER_RUNS}`,
          remedy: chooseAmong(step, 'step', steps),
        })
      })
  },
})
