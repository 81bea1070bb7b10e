import { quote } from '../../common/text.js'
import { isDataKey } from '../../model/names.js'
import { defineRule } from '../rule.js'
import { remedyForKey } from '../support/references.js'
import { volumeExample } from '../support/volume-examples.js'
import { filesOf, filesPath, withFiles } from '../support/volume-files.js'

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
  check({ volumes, neighbours, namespace }, report) {
    for (const volume of volumes) {
      const { items, optional } = filesOf(volume) ?? {}
      const { mount } = volume
      if (!items || !mount || mount.type === 'CSI' || optional) continue
      const keys = neighbours?.keysOf(mount.type, mount.objectName, namespace)
      items.forEach(({ key }, index) => {
        if (!key || (isDataKey(key) && (keys?.has(key) ?? true))) return
        report({
          path: [...filesPath(volume), 'items', index, 'key'],
          problem: `${mount.type} ${quote(mount.objectName)} has no key ${quote(key)}, so the build pod would wait for ever.`,
          remedy: remedyForKey(key, keys?.named ?? []),
        })
      })
    }
  },
})
