import { quote } from '../../common/text.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../model/names.js'
import { dataUses } from '../../platforms/openshift/data-uses.js'
import { defineRule } from '../rule.js'
import { suggestion } from '../wording.js'

export default defineRule({
  id: 'object-missing',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'A Secret or ConfigMap that the build names does not exist',
  reason:
    'The build waits until it does, even with "optional: true". `audit` and `why` look in the namespace; elsewhere only names that no object can have are found.',
  example: { of: 'spec', wrong: 'output:\n  pushSecret: {name: quay-}', right: 'output:\n  pushSecret: {name: quay}' },
  check(subject, report) {
    const { objects, namespace, neighbours } = subject
    for (const { type, objectName, namePath: path } of objects) {
      if (isSubdomain(objectName)) continue
      const problem = `No ${type} can be named ${quote(objectName)}, so the build cannot get it.`
      report({ path, problem, remedy: `Use ${SUBDOMAIN_FORM}.` })
    }
    if (!neighbours) return
    for (const { role, kind, name, path } of dataUses(subject)) {
      const known = neighbours.data[kind]
      if (!neighbours.isComplete(kind, namespace) || !isSubdomain(name) || known.has(name, namespace)) continue
      const outcome = role === 'webhook' ? 'so every call of the webhook is refused' : 'and builds stall without it'
      report({
        path,
        problem: `Namespace ${quote(namespace)} has no ${kind} ${quote(name)}, ${outcome}.`,
        remedy: `${suggestion(known.meantBy(name, namespace))}Create it, or correct the name.`,
      })
    }
  },
})
