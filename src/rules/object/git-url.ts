import { gitUriFault, proxyFault } from '../../model/url.js'
import { GIT, GIT_URI, PROXIES } from '../../platforms/openshift/object.js'
import { gitExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'git-url',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The git URI or a proxy does not parse',
  reason: 'OpenShift reads them as Go reads URLs. The scp form, git@host:path, passes only without a scheme.',
  example: gitExample('https://git.example.com:team/shop.git', 'https://git.example.com/team/shop.git'),
  check({ openshift: { source } }, report) {
    if (!source.git) return
    const fault = source.git.uri ? gitUriFault(source.git.uri) : 'it is missing'
    if (fault) {
      const remedy = 'Write https://host/path, ssh://git@host/path or git@host:path.'
      report({ path: GIT_URI, problem: `OpenShift refuses the git URI: ${fault}.`, remedy })
    }
    for (const key of PROXIES) {
      const cause = source.git[key] && proxyFault(source.git[key])
      if (cause)
        report({
          path: [...GIT, key],
          problem: `OpenShift refuses the proxy: ${cause}.`,
          remedy: 'Write http://host:port.',
        })
    }
  },
})
