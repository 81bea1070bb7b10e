import { quote } from '../../common/text.js'
import { SOURCE } from '../../model/build.js'
import { cleanPath } from '../../model/unix-path.js'
import { defineRule } from '../rule.js'
import { climbing, climbs } from '../support/source-paths.js'

export default defineRule({
  id: 'source-path',
  severity: 'error',
  needs: ['build'],
  summary: 'contextDir or binary.asFile leaves the source',
  reason: 'contextDir may not start with "..", and asFile is one file name.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {asFile: target/app.jar}',
    right: 'source:\n  binary: {asFile: app.jar}',
  },
  check({ build: { source } }, report) {
    const { contextDir, binary } = source
    if (contextDir && climbs(contextDir)) report(climbing([...SOURCE, 'contextDir'], contextDir))
    if (!binary?.asFile || !/^\.?$|^\.\.|[/\\]/.test(cleanPath(binary.asFile).replace(/^\//, ''))) return
    const problem = `OpenShift refuses ${quote(binary.asFile)} as a file name.`
    report({
      path: [...SOURCE, 'binary', 'asFile'],
      problem,
      remedy: 'Write one name, with no slash and no leading "..".',
    })
  },
})
