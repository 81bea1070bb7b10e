import { quote } from '../../common/text.js'
import { isComparableTag } from '../../platforms/openshift/image-streams.js'
import { fromGit } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'trigger-image-change',
  severity: 'error',
  needs: ['openshift', 'triggers'],
  summary: 'Two ImageChange triggers watch one tag',
  reason:
    'OpenShift refuses that. A trigger with no "from" watches the image in the strategy. With the old spelling "type: imageChange", the imageChange field is required too.',
  example: fromGit(
    'strategy:\n  dockerStrategy: {from: {name: "ubi:9"}}\ntriggers: [{type: ImageChange}, {type: ImageChange}]',
    'strategy:\n  dockerStrategy: {from: {name: "ubi:9"}}\ntriggers: [{type: ImageChange}]',
  ),
  check({ triggers, openshift: { strategy }, namespace }, report) {
    const watched = new Set<string>()
    for (const { type, isKept, written, path: at } of triggers) {
      if (type !== 'ImageChange' || !isKept) continue
      const path = [...at, 'imageChange']
      const { from = strategy?.from } = written.imageChange ?? {}
      if (!written.imageChange) {
        report({
          path,
          problem: 'OpenShift refuses this old spelling of the type with no imageChange beside it.',
          remedy: 'Write "type: ImageChange".',
        })
      } else if (isComparableTag(from, namespace)) {
        const tag = `${from.namespace || namespace}/${from.name}`
        if (watched.has(tag)) {
          report({
            path,
            key: tag,
            dependsOn: [[...path, 'from', 'name']],
            problem: `OpenShift refuses a second trigger that watches ${quote(from.name ?? '')}.`,
            remedy: 'Remove one of them.',
          })
        }
        watched.add(tag)
      }
    }
  },
})
