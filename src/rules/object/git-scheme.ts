import { SOURCE } from '../../model/build.js'
import { defineRule } from '../rule.js'
import { gitExample } from '../support/git.js'
import { isClonedAsWritten, schemeFault } from '../support/git-schemes.js'

export default defineRule({
  id: 'git-scheme',
  severity: 'error',
  needs: ['build'],
  summary: "The git URI's scheme is mistyped",
  reason: 'OpenShift takes any scheme, and git then fails on one that it does not know, letter case included.',
  example: gitExample('htps://git.example.com/team/shop.git', 'https://git.example.com/team/shop.git'),
  check({ build }, report) {
    const fault = isClonedAsWritten(build) && schemeFault(build.source.git?.uri ?? '')
    if (fault) report({ ...fault, dependsOn: [[...SOURCE, 'sourceSecret']] })
  },
})
