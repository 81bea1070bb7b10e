import { quote } from '../../common/text.js'
import type { Volume } from '../../model/volumes.js'
import { mountsAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

const OTHER = { source: '{type: ConfigMap, configMap: {name: repos}}', mounts: mountsAt('/etc/yum.repos.d') }

export default defineRule({
  id: 'volume-name-duplicate',
  severity: 'error',
  needs: ['mountPlan'],
  stage: 'controller',
  summary: 'Two volumes have one name',
  reason:
    'The API reference forbids it, and `oc apply` merges list items by name, so one can silently replace the other.',
  example: volumeExample([{}, OTHER], [{}, { ...OTHER, name: 'repos' }]),
  check({ mountPlan }, report) {
    const firsts = new Map<string | undefined, Volume>()
    for (const volume of mountPlan) {
      const { name } = volume
      const first = firsts.get(name)
      if (!first) firsts.set(name, volume)
      else {
        const problem = `volumes[${first.path.at(-1)}] is named ${quote(name)} too. The API reference forbids that, and an update may lose one of them.`
        report({
          path: [...volume.path, 'name'],
          problem,
          remedy: 'Give each volume its own name.',
          covers: [[...volume.path, 'name']],
        })
      }
    }
  },
})
