import { quote } from '../../common/text.js'
import { isSubdomain, SUBDOMAIN_FORM } from '../../model/names.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'input-name',
  severity: 'error',
  needs: ['objects'],
  stage: 'api',
  summary: 'An input Secret or ConfigMap has no valid name',
  reason: 'The name of a Secret or ConfigMap must be a DNS subdomain.',
  example: {
    of: 'spec',
    wrong: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: mySettings}}]',
    right: 'source:\n  binary: {}\n  configMaps: [{configMap: {name: my-settings}}]',
  },
  check({ objects }, report) {
    for (const { role, type, objectName, namePath: path } of objects) {
      if (role !== 'input' || isSubdomain(objectName)) continue
      const problem = objectName
        ? `OpenShift refuses the ${type} name ${quote(objectName)}.`
        : `OpenShift refuses an input with no ${type} name.`
      report({ path, problem, remedy: `Use ${SUBDOMAIN_FORM}.`, covers: [path] })
    }
  },
})
