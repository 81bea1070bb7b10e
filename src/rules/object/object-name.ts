import { quote } from '../../common/text.js'
import { isDnsLabel } from '../../generated/validators.js'
import { isSubdomain, LABEL_FORM, SUBDOMAIN_FORM } from '../../model/names.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'object-name',
  severity: 'error',
  needs: ['openshift'],
  summary: 'The name or namespace is missing or malformed',
  reason: 'A name is a DNS subdomain, and a namespace a DNS label.',
  example: { of: 'object', wrong: 'metadata: {name: My_Shop}', right: 'metadata: {name: my-shop}' },
  check({ openshift: { metadata } }, report) {
    const { name, generateName, namespace } = metadata
    const refuse = (field: string, value: string, form: string): void =>
      report({
        path: ['metadata', field],
        problem: `OpenShift refuses the ${field} ${quote(value)}.`,
        remedy: `Use ${form}.`,
      })
    if (!name && !generateName) {
      report({
        path: ['metadata', 'name'],
        problem: 'OpenShift refuses an object with no name.',
        remedy: 'Set name or generateName.',
      })
    }
    if (name && !isSubdomain(name)) refuse('name', name, SUBDOMAIN_FORM)
    if (generateName && !isSubdomain(generateName.replace(/.-$/s, 'a')))
      refuse('generateName', generateName, SUBDOMAIN_FORM)
    if (namespace && !isDnsLabel(namespace)) refuse('namespace', namespace, LABEL_FORM)
  },
})
