import { quote } from '../../common/text.js'
import { isSubdomain } from '../../model/names.js'
import { dataUses } from '../../platforms/openshift/data-uses.js'
import { secretExample } from '../examples.js'
import { defineRule } from '../rule.js'
import { suggestion } from '../wording.js'

export default defineRule({
  id: 'object-near-miss',
  severity: 'warning',
  needs: ['openshift', 'neighbours'],
  summary: "A Secret's or ConfigMap's name narrowly misses one among the checked files",
  reason:
    'An object that the files lack may be made elsewhere. One that is a letter away from an object that no build uses is more likely a typing error.',
  example: {
    of: 'spec',
    wrong: 'output:\n  pushSecret: {name: quay-psuh}',
    right: 'output:\n  pushSecret: {name: quay-push}',
    beside: secretExample('quay-push', '.dockerconfigjson: "{}"'),
  },
  check(subject, report) {
    const { neighbours, namespace } = subject
    for (const { role, kind, name, path } of dataUses(subject)) {
      const known = neighbours.data[kind]
      if (neighbours.isComplete(kind, namespace) || !isSubdomain(name) || known.has(name, namespace)) continue
      const meant = known.meantBy(name, namespace)
      if (!meant) continue
      const outcome = role === 'webhook' ? 'the webhook refuses every call' : 'builds stall'
      report({
        path,
        problem: `The files define no ${kind} ${quote(name)}, and without it ${outcome}.`,
        remedy: `${suggestion(meant)}Correct one of the two names.`,
      })
    }
  },
})
