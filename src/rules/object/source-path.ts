import { quote } from '../../common/text.js'
import { cleanPath } from '../../model/unix-path.js'
import { leavesBuild, startsWithDots } from '../../platforms/openshift/field-checks.js'
import { SOURCE } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'source-path',
  severity: 'error',
  needs: ['openshift'],
  summary: 'contextDir or binary.asFile leaves the source',
  reason: 'contextDir may not start with "..", and asFile is one file name.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {asFile: target/app.jar}',
    right: 'source:\n  binary: {asFile: app.jar}',
  },
  check({ openshift: { source } }, report) {
    const { contextDir, binary } = source
    if (contextDir && startsWithDots(contextDir)) report(leavesBuild([...SOURCE, 'contextDir'], contextDir))
    if (!binary?.asFile || !/^\.?$|^\.\.|[/\\]/.test(cleanPath(binary.asFile).replace(/^\//, ''))) return
    const problem = `OpenShift refuses ${quote(binary.asFile)} as a file name.`
    report({
      path: [...SOURCE, 'binary', 'asFile'],
      problem,
      remedy: 'Write one name, with no slash and no leading "..".',
    })
  },
})
