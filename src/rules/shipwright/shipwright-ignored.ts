import { quote } from '../../common/text.js'
import type { Placed } from '../../platforms/shipwright/object.js'
import { itemsOf, SOURCE_TYPES } from '../../platforms/shipwright/object.js'
import type { Reporter } from '../rule.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'

function checkRepeats(items: Placed<{ name?: string }>[], report: Reporter): void {
  const seen = new Set<string>()
  for (const { name = '', path } of items) {
    if (seen.has(name))
      report({
        path: [...path, 'name'],
        problem: `${quote(name)} is listed twice, and at most one of the two takes effect.`,
        remedy: 'Keep one of them.',
      })
    seen.add(name)
  }
}

export default defineRule({
  id: 'shipwright-ignored',
  severity: 'warning',
  needs: ['shipwright'],
  summary: 'A setting of a Shipwright build has no effect',
  reason:
    'Shipwright says nothing about a name that is listed twice, a block of the source that its type does not name, or a volume that no step mounts.',
  example: buildExample(
    'volumes: [{name: cache, emptyDir: {}}, {name: cache, emptyDir: {}}]',
    'volumes: [{name: cache, emptyDir: {}}]',
  ),
  check({ shipwright: { specs, definition, run, strategy } }, report) {
    for (const spec of specs)
      for (const list of ['volumes', 'paramValues'] as const) checkRepeats(itemsOf([spec], list), report)
    const mounted = new Set(strategy?.steps.flatMap(({ mounts }) => mounts.map(({ name }) => name)))
    for (const { name = '', path } of strategy ? itemsOf(specs, 'volumes') : [])
      if (!mounted.has(name))
        report({
          path: [...path, 'name'],
          key: `${name} unmounted`,
          problem: `No step of ${strategy?.title} mounts the volume ${quote(name)}, so the build never sees it.`,
          remedy: 'Remove it, or use a strategy that mounts it.',
        })
    const source = run ? undefined : definition?.source
    const given = SOURCE_TYPES.filter(([, block]) => source?.[block])
    if (!given.some(([type]) => type === source?.type)) return
    for (const [type, block] of given)
      if (type !== source?.type)
        report({
          path: ['spec', 'source', block],
          atKey: true,
          problem: `The source has the type ${source?.type}, so Shipwright ignores ${block}.`,
          remedy: 'Remove it: a build has one source.',
        })
  },
})
