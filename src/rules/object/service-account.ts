import { quote } from '../../common/text.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../model/names.js'
import { hasPod } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'service-account',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The service account has an invalid name',
  reason: 'The API server does not check the name, but the build pod that is made with it is invalid.',
  example: { of: 'spec', wrong: 'serviceAccount: Builder', right: 'serviceAccount: builder' },
  check({ openshift }, report) {
    const name = openshift.spec.serviceAccount
    if (!name || isSubdomain(name) || !hasPod(openshift)) return
    const problem = `No service account can be named ${quote(name)}, so the build would never start.`
    report({ path: ['spec', 'serviceAccount'], problem, remedy: `Use ${SUBDOMAIN_FORM}.` })
  },
})
