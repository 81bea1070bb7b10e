import { quote } from '../../common/text.js'
import { isSubdomain } from '../../model/names.js'
import { isStrategyKind } from '../../platforms/shipwright/kinds.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'
import { NEVER_RUNS } from '../wording.js'

export default defineRule({
  id: 'shipwright-strategy-missing',
  severity: 'warning',
  needs: ['shipwright', 'neighbours'],
  summary: 'The strategy that a build names was not found',
  reason:
    "A strategy with no kind is a BuildStrategy in the build's own namespace, and never a ClusterBuildStrategy. audit also reports a strategy that the cluster does not have.",
  example: {
    ...buildExample('strategy: {name: buildah}', 'strategy: {kind: ClusterBuildStrategy, name: buildah}'),
    beside: strategyWith(),
  },
  check({ shipwright: { definition }, neighbours: { shipwright: around }, namespace }, report) {
    const { kind = 'BuildStrategy', name = '' } = definition?.strategy ?? {}
    if (
      !definition ||
      !isStrategyKind(kind) ||
      !isSubdomain(name) ||
      around.strategy(kind, name, namespace) !== 'absent'
    )
      return
    const at = [...definition.path, 'strategy']
    const other = kind === 'BuildStrategy' ? 'ClusterBuildStrategy' : 'BuildStrategy'
    const isLeftOut = definition.strategy?.kind === undefined
    const isCertain = around.isComplete(kind)
    if (around.strategy(other, name, namespace) !== 'absent' && (isLeftOut || isCertain))
      report({
        path: [...at, 'kind'],
        dependsOn: [[...at, 'name']],
        problem: `${isLeftOut ? 'With no kind, the' : 'The'} strategy has to be a ${kind}, and only a ${other} is named ${quote(name)}, ${NEVER_RUNS}`,
        remedy: `Write "kind: ${other}".`,
      })
    else if (isCertain)
      report({
        path: [...at, 'name'],
        problem: `There is no ${kind} ${quote(name)}, ${NEVER_RUNS}`,
        remedy: 'Create it, or correct the name.',
      })
  },
})
