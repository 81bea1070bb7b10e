import { quote } from '../../common/text.js'
import { isQualifiedName } from '../../model/names.js'
import { KEY_FORM } from '../../platforms/openshift/field-checks.js'
import { OUTPUT } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'image-label',
  severity: 'error',
  needs: ['openshift'],
  summary: 'An image label has an invalid or repeated name',
  reason: 'OpenShift requires the name of an image label to be unique, and to be a valid Kubernetes label key.',
  example: {
    of: 'spec',
    wrong: 'output:\n  imageLabels: [{name: built by, value: ci}]',
    right: 'output:\n  imageLabels: [{name: built-by, value: ci}]',
  },
  check({ openshift: { spec } }, report) {
    if (!spec.output?.imageLabels) return
    const seen = new Set<string>()
    spec.output.imageLabels.forEach(({ name = '' }, index) => {
      const path = [...OUTPUT, 'imageLabels', index, 'name']
      if (!isQualifiedName(name))
        report({ path, problem: `OpenShift refuses the label name ${quote(name)}.`, remedy: `Use ${KEY_FORM}.` })
      else if (seen.has(name))
        report({ path, problem: `OpenShift refuses a second label ${quote(name)}.`, remedy: 'Keep one of them.' })
      seen.add(name)
    })
  },
})
