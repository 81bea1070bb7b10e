import { quote } from '../../common/text.js'
import { isAnotherProduct, UNGROUPED } from '../../platforms/openshift/field-checks.js'
import { BUILD_API_VERSION } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

export default defineRule({
  id: 'api-version',
  severity: 'warning',
  needs: ['openshift'],
  stage: 'identity',
  summary: "The apiVersion is OpenShift 3's, or another product's",
  reason: 'The ungrouped "v1" of OpenShift 3 is gone from the server, and only some clients still translate it.',
  fixes: true,
  example: { of: 'object', wrong: `apiVersion: ${UNGROUPED}`, right: `apiVersion: ${BUILD_API_VERSION}` },
  check({ openshift }, report) {
    const { apiVersion = '', kind } = openshift
    if (apiVersion !== UNGROUPED && !isAnotherProduct(openshift)) return
    const path = ['apiVersion']
    const problem = `Clusters serve no ${kind} under ${quote(apiVersion)}. Applying it may fail.`
    const finding = { path, problem, remedy: `Write ${BUILD_API_VERSION}.` }
    if (apiVersion === UNGROUPED)
      report({ ...finding, fix: { edits: [{ op: 'set', path, value: BUILD_API_VERSION }] } })
    else report({ ...finding, covers: [[]], fix: { declined: "it may be another product's object" } })
  },
})
