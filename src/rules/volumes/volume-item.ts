import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { filesOf, filesPath } from '../../model/volumes.js'
import { volumeExample, withFiles } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-item',
  severity: 'error',
  needs: ['volumes'],
  summary: 'An item lacks its key or path, or its path leaves the volume',
  reason: 'The API server does not check items, but the build pod that is made with them is invalid.',
  example: volumeExample(
    withFiles('items: [{key: token, path: /token}]'),
    withFiles('items: [{key: token, path: token}]'),
  ),
  check({ volumes }, report) {
    for (const volume of volumes) {
      filesOf(volume)?.items?.forEach(({ key, path: file = '' }, index) => {
        const at = (field: string): Path => [...filesPath(volume), 'items', index, field]
        if (!key)
          report({
            path: at('key'),
            problem: 'The item has no key, so the build would never start.',
            remedy: 'Name a key of the object.',
          })
        if (!/^$|^\/|^\.\.|\/\.\.(\/|$)/.test(file)) return
        const problem = `${file ? `${quote(file)} is not a path inside the volume` : 'The item has no path'}, so the build would never start.`
        report({ path: at('path'), problem, remedy: 'Write a relative path with no "..".' })
      })
    }
  },
})
