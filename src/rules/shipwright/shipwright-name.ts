import { quote } from '../../common/text.js'
import { isDnsLabel } from '../../generated/validators.js'
import { isLabelValue, isSubdomain, LABEL_FORM } from '../../model/names.js'
import { labelProblems } from '../../platforms/openshift/field-checks.js'
import { defineRule } from '../rule.js'
import { objectOf } from '../shipwright-examples.js'

const FORM = 'Use at most 63 lowercase letters, digits, "-" and ".", with a letter or digit at each end.'

export default defineRule({
  id: 'shipwright-name',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'The name or a label of a Build or BuildRun is not valid',
  reason:
    'Shipwright puts the name in a label, which holds 63 characters. It says so only after the object has been applied.',
  example: {
    of: 'file',
    wrong: objectOf('BuildRun', 'build: {name: shop}', 'Shop_1'),
    right: objectOf('BuildRun', 'build: {name: shop}', 'shop-1'),
  },
  check({ shipwright: { kind, metadata } }, report) {
    const { name, generateName, namespace, labels } = metadata
    const refuse = (field: string, problem: string, remedy: string): void =>
      report({ path: ['metadata', field], problem, remedy })
    if (!name && !generateName)
      refuse('name', 'The API server refuses an object with no name.', 'Set name or generateName.')
    if (name && !isSubdomain(name)) refuse('name', `The API server refuses the name ${quote(name)}.`, FORM)
    else if (name && !isLabelValue(name))
      refuse('name', `The name has ${name.length} characters, so Shipwright would never run the ${kind}.`, FORM)
    if (generateName && !isSubdomain(generateName.replace(/.-$/s, 'a')))
      refuse('generateName', `The API server refuses the generateName ${quote(generateName)}.`, FORM)
    if (namespace && !isDnsLabel(namespace))
      refuse('namespace', `The API server refuses the namespace ${quote(namespace)}.`, `Use ${LABEL_FORM}.`)
    labelProblems(labels, ['metadata', 'labels'], 'the API server refuses the object').forEach(report)
  },
})
