import { isClonedAsWritten, schemeFault } from '../../platforms/openshift/git-schemes.js'
import { SOURCE } from '../../platforms/openshift/object.js'
import { gitExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'git-scheme',
  severity: 'error',
  needs: ['openshift'],
  summary: "The git URI's scheme is mistyped",
  reason: 'OpenShift takes any scheme, and git then fails on one that it does not know, letter case included.',
  example: gitExample('htps://git.example.com/team/shop.git', 'https://git.example.com/team/shop.git'),
  check({ openshift }, report) {
    const fault = isClonedAsWritten(openshift) && schemeFault(openshift.source.git?.uri ?? '')
    if (fault) report({ ...fault, dependsOn: [[...SOURCE, 'sourceSecret']] })
  },
})
