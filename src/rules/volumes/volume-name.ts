import { quote } from '../../common/text.js'
import { isDnsLabel } from '../../generated/validators.js'
import { LABEL_FORM } from '../../model/names.js'
import { volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'volume-name',
  severity: 'error',
  needs: ['mountPlan'],
  stage: 'api',
  summary: "A volume's name is not a DNS label",
  reason: 'The API server accepts at most 63 lowercase letters, digits and "-", with a letter or digit at each end.',
  example: volumeExample({ name: 'npm_token' }),
  check({ mountPlan }, report) {
    for (const { path, declared } of mountPlan) {
      if (isDnsLabel(declared.name)) continue
      const problem = declared.name
        ? `OpenShift refuses the volume name ${quote(declared.name)}.`
        : 'OpenShift refuses a volume with no name.'
      report({ path: [...path, 'name'], problem, remedy: `Use ${LABEL_FORM}.`, covers: [[...path, 'name']] })
    }
  },
})
