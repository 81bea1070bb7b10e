import { quote } from '../../common/text.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'secret-in-layer',
  severity: 'warning',
  needs: ['build'],
  summary: 'An input Secret of a Docker build can end up in the image',
  reason:
    'It is copied into the build context. Any COPY that takes it leaves it in a layer, even if a later step deletes it.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  secrets: [{secret: {name: npm-token}}]',
    right: `strategy:
  dockerStrategy:
    volumes:
      - name: npm-token
        source: {type: Secret, secret: {secretName: npm-token}}
        mounts: [{destinationPath: /run/npm}]`,
  },
  check({ build: { source, dockerfile, fieldNames } }, report) {
    for (const { path, type, name } of dockerfile ? source.inputs : []) {
      if (type !== 'Secret') continue
      const problem = `Secret ${quote(name)} lands in the build context, where a COPY leaves it in a layer.`
      report({ path, key: name, problem, remedy: `Mount it as a build volume, under ${fieldNames.volumes}.` })
    }
  },
})
