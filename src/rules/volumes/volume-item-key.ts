import { quote } from '../../common/text.js'
import { isDataKey } from '../../model/names.js'
import { filesOf, filesPath } from '../../model/volumes.js'
import { volumeExample, withFiles } from '../examples.js'
import { defineRule } from '../rule.js'
import { remedyForKey } from '../wording.js'

export default defineRule({
  id: 'volume-item-key',
  severity: 'warning',
  needs: ['build', 'volumes'],
  summary: 'An item names a key that its Secret or ConfigMap lacks',
  reason:
    "The kubelet cannot mount the volume, and the build pod waits. `check` looks at the objects among the checked files, and `audit` and `why` at the cluster's.",
  example: volumeExample(
    withFiles('items: [{key: npm token, path: token}]'),
    withFiles('items: [{key: token, path: token}]'),
  ),
  check({ volumes, keysOf }, report) {
    for (const volume of volumes) {
      const { items, optional } = filesOf(volume) ?? {}
      const { content } = volume
      if (!items || !content || content.type === 'CSI' || optional) continue
      const keys = keysOf(content.type, content.objectName)
      items.forEach(({ key }, index) => {
        if (!key || (isDataKey(key) && (keys?.has(key) ?? true))) return
        report({
          path: [...filesPath(volume), 'items', index, 'key'],
          problem: `${content.type} ${quote(content.objectName)} has no key ${quote(key)}, so the build pod would wait forever.`,
          remedy: remedyForKey(key, keys?.named ?? []),
        })
      })
    }
  },
})
