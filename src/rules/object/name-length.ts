import { isSubdomain } from '../../model/names.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'name-length',
  severity: 'warning',
  needs: ['openshift'],
  summary: 'The name is longer than 63 characters',
  reason: 'OpenShift finds builds and their pods by labels that hold the name, cut to 63 characters.',
  example: { of: 'object', wrong: `metadata: {name: ${'shop-'.repeat(13)}web}`, right: 'metadata: {name: shop-web}' },
  check({ openshift: { metadata } }, report) {
    const { name = '' } = metadata
    if (name.length <= 63 || !isSubdomain(name)) return
    const problem = `The name has ${name.length} characters. Labels keep only 63, so its builds may be mixed up with others.`
    report({ path: ['metadata', 'name'], problem, remedy: 'Shorten it.' })
  },
})
