import { isBlank } from '../../common/json.js'
import { defineRule } from '../rule.js'
import { objectOf } from '../shipwright-examples.js'

export default defineRule({
  id: 'shipwright-run',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'A BuildRun does not say clearly what to build',
  reason: "A BuildRun either names a Build or holds a spec. With a spec, it cannot also override that spec's fields.",
  example: { of: 'file', wrong: objectOf('BuildRun', 'build: {}'), right: objectOf('BuildRun', 'build: {name: shop}') },
  check({ shipwright: { run, definition } }, report) {
    if (!run?.build) return
    const { name } = run.build
    if (definition ? name !== undefined : !name)
      report({
        path: [...run.path, 'build'],
        dependsOn: [[...run.path, 'build', 'spec']],
        problem: `The BuildRun has ${definition ? 'both build.name and' : 'neither build.name nor'} build.spec, so it would fail at once.`,
        remedy: 'Give it exactly one of them.',
      })
    if (!definition) return
    for (const key of ['output', 'paramValues', 'env', 'timeout'] as const)
      if (!isBlank(run[key]))
        report({
          path: [...run.path, key],
          atKey: true,
          problem: `The BuildRun has ${key} beside an inline spec, so it would fail at once.`,
          remedy: 'Move it into build.spec.',
        })
    if (definition.trigger)
      report({
        path: [...definition.path, 'trigger'],
        atKey: true,
        problem: 'An inline spec cannot have a trigger, so the BuildRun would fail at once.',
        remedy: 'Remove it, or put the spec in a Build.',
      })
  },
})
