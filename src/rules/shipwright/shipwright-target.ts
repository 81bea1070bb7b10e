import { quote } from '../../common/text.js'
import { stageNamesIn, targetIn } from '../../platforms/shipwright/edits.js'
import { targetOf } from '../../platforms/shipwright/parameters.js'
import { defineRule } from '../rule.js'
import { buildExample, strategyWith } from '../shipwright-examples.js'
import { chooseAmong } from '../wording.js'

export default defineRule({
  id: 'shipwright-target',
  severity: 'error',
  needs: ['shipwright', 'dockerfile'],
  summary: 'The target parameter names no stage of the Dockerfile',
  reason: 'The strategy passes it to buildah as --target, which fails where no FROM has that name.',
  example: {
    ...buildExample('paramValues: [{name: target, value: prod}]', 'paramValues: [{name: target, value: production}]'),
    beside: strategyWith(),
    files: { Dockerfile: 'FROM registry.example.com/base:1 AS production\n' },
  },
  check({ shipwright, dockerfile }, report) {
    const target = targetOf(shipwright)
    const names = stageNamesIn(dockerfile.lines)
    // Newer versions of buildah expand a stage's name, and some compare it in lowercase.
    const mayMatch = names.some((name) => name?.includes('$') || name?.toLowerCase() === target?.value.toLowerCase())
    if (!target?.value || names.length === 0 || mayMatch || targetIn(names, target.value) >= 0) return
    report({
      path: target.path,
      problem: `The Dockerfile has no stage ${quote(target.value)}, so the build would fail.`,
      remedy: chooseAmong(
        target.value,
        'stage',
        names.flatMap((name) => name ?? []),
      ),
    })
  },
})
