import { isBlank } from '../../common/json.js'
import { likelySpelling } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import type { When } from '../../generated/shipwright-api.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'
import { NEVER_RUNS } from '../wording.js'

const TYPES = ['GitHub', 'Image', 'Pipeline']

function* faultsOf({
  name,
  type = '',
  github,
  image,
  objectRef,
}: When): Generator<[field: string, fault: string, remedy: string]> {
  if (!name) yield ['name', 'has no name', 'Name it.']
  if (!TYPES.includes(type))
    yield ['type', `has the unknown type ${quote(type)}`, `Write ${likelySpelling(type, TYPES) ?? either(TYPES)}.`]
  if (type === 'GitHub' && !github?.events?.length)
    yield ['github.events', 'lists no events', 'List Push or PullRequest under github.events.']
  if (type === 'Image' && !image?.names?.length)
    yield ['image.names', 'lists no images', 'List them under image.names.']
  if (type !== 'Pipeline') return
  if (!objectRef?.status?.length)
    yield ['objectRef.status', 'waits for no status', 'List one, such as Succeeded, under objectRef.status.']
  if (Boolean(objectRef?.name) === !isBlank(objectRef?.selector))
    yield ['objectRef.name', 'has both or neither of objectRef.name and objectRef.selector', 'Give it exactly one.']
}

export default defineRule({
  id: 'shipwright-trigger',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'A trigger of a Build is incomplete',
  reason: 'Shipwright does not register a Build with such a trigger, so it cannot be run by hand either.',
  example: buildExample(
    'trigger:\n  when: [{name: push, type: GitHub}]',
    'trigger:\n  when: [{name: push, type: GitHub, github: {events: [Push]}}]',
  ),
  check({ shipwright: { definition, run } }, report) {
    if (run || !definition) return
    definition.trigger?.when?.forEach((when, index) => {
      const path = [...definition.path, 'trigger', 'when', index]
      for (const [field, fault, remedy] of faultsOf(when))
        report({
          path: [...path, ...field.split('.')],
          dependsOn: [[...path, 'type']],
          problem: `The trigger ${fault}, ${NEVER_RUNS}`,
          remedy,
        })
    })
  },
})
