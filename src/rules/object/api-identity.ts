import { recordOf } from '../../common/json.js'
import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import { isAnotherProduct, UNGROUPED } from '../../platforms/openshift/field-checks.js'
import { BUILD_API_VERSION } from '../../platforms/openshift/object.js'
import { defineRule } from '../rule.js'

function misnamed(field: string, written: string, right: string, refusal: string): Problem {
  const path = [field]
  return {
    path,
    problem: `${written ? refusal : `The object has no ${field}`}, so it cannot be applied.`,
    remedy: `Write "${field}: ${right}".`,
    fix: { edits: [{ op: 'set', path, value: right }] },
  }
}

export default defineRule({
  id: 'api-identity',
  severity: 'error',
  needs: ['openshift'],
  stage: 'identity',
  summary: 'The apiVersion or kind is missing, or is one that no cluster serves',
  reason:
    'oc and kubectl find the API by these two fields, which must be spelt exactly. Without them the object is never sent.',
  fixes: true,
  example: { of: 'object', wrong: 'apiVersion: apps/v1', right: `apiVersion: ${BUILD_API_VERSION}` },
  check({ openshift, raw }, report) {
    const written = recordOf(raw)
    const [apiVersion, kind] = [written.apiVersion ?? '', written.kind ?? '']
    // The items of a typed list have neither field.
    if ((!apiVersion && !kind) || isAnotherProduct(openshift)) return
    if (typeof kind === 'string' && kind !== openshift.kind)
      report(misnamed('kind', kind, openshift.kind, `This is a ${openshift.kind}, but its kind is ${quote(kind)}`))
    if (typeof apiVersion !== 'string' || apiVersion === BUILD_API_VERSION || apiVersion === UNGROUPED) return
    const refusal = `Clusters serve no ${openshift.kind} under ${quote(apiVersion)}`
    report(misnamed('apiVersion', apiVersion, BUILD_API_VERSION, refusal))
  },
})
