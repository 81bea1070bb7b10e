import { quote } from '../../common/text.js'
import { SUBDOMAIN_FORM } from '../../model/names.js'
import { hasSoundName } from '../../platforms/openshift/mount-plan.js'
import { secretSource, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-object-name',
  severity: 'error',
  needs: ['mountPlan'],
  summary: "A volume's Secret or ConfigMap has no valid name",
  reason:
    'The name must be a DNS subdomain. A Secret is named in the field secretName, and a ConfigMap in the field name.',
  example: volumeExample({ source: secretSource('secretName: NpmToken') }),
  check({ mountPlan }, report) {
    for (const { mount } of mountPlan) {
      if (!mount || mount.type === 'CSI' || hasSoundName(mount)) continue
      const { type, objectName, namePath } = mount
      const problem = objectName
        ? `OpenShift refuses the ${type} name ${quote(objectName)}.`
        : `OpenShift refuses a volume that names no ${type}.`
      report({ path: namePath, problem, remedy: `Set ${namePath.at(-1)} to ${SUBDOMAIN_FORM}.` })
    }
  },
})
