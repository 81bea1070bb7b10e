import { sibling, valueAt } from '../../common/path.js'
import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { Problem } from '../../model/problem.js'
import type { UnknownField } from '../../platforms/decoder.js'
import { fieldsOf } from '../../platforms/openshift/decode.js'
import { shipwrightShapes } from '../../platforms/shipwright/object.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'

/** What a BuildConfig or a v1alpha1 object calls a field, and what v1beta1 has in its place. */
const FORMER_NAMES = new Map([
  ['Git.uri', 'url'],
  ['Git.ref', 'revision'],
  ['Git.contextDir', 'source.contextDir'],
  ['BuildSpec.contextDir', 'source.contextDir'],
  ['Source.url', 'git.url'],
  ['Source.revision', 'git.revision'],
  ['Source.credentials', 'git.cloneSecret'],
  ['Source.sourceSecret', 'git.cloneSecret'],
  ['Output.to', 'image'],
  ['Output.credentials', 'pushSecret'],
  ['BuildSpec.dockerfile', 'paramValues'],
  ['BuildSpec.builder', 'paramValues'],
  ['BuildRunSpec.buildRef', 'build.name'],
  ['BuildRunSpec.buildSpec', 'build.spec'],
  ['BuildRunSpec.serviceAccountName', 'serviceAccount'],
  ['Secret.name', 'secretName'],
])

function adviceFor({ owner, key, path }: UnknownField, raw: unknown): Pick<Problem, 'remedy' | 'fix'> {
  if (owner === 'Volume' && /mount/i.test(key))
    return { remedy: 'Remove it: only the strategy says where a volume is mounted.' }
  const fields = Object.keys(shipwrightShapes()[owner]?.properties ?? {}).concat(
    owner === 'ObjectMeta' ? fieldsOf(owner) : [],
  )
  const meant = FORMER_NAMES.get(`${owner}.${key}`) ?? likelySpelling(key, fields)
  if (!meant) return { remedy: 'Remove it, or move it to where it belongs.' }
  const remedy = `Did you mean ${quote(meant)}?`
  if (meant.toLowerCase() !== key.toLowerCase()) return { remedy }
  const isSetToo = valueAt(raw, sibling(path, meant)) !== undefined
  return {
    remedy,
    fix: isSetToo ? { declined: `${meant} is set too` } : { edits: [{ op: 'rename', path, key: meant }] },
  }
}

export default defineRule({
  id: 'shipwright-unknown-field',
  severity: 'warning',
  needs: ['shipwright'],
  stage: 'drop',
  fixes: true,
  summary: 'Shipwright does not know a field',
  reason:
    'kubectl refuses such an object, and other clients let the API server drop the field. The schemas are those of Shipwright v0.20.13.',
  example: buildExample('paramvalues: []', 'paramValues: []'),
  check({ shipwright, raw }, report) {
    for (const field of shipwright.unknownFields)
      report({
        path: field.path,
        atKey: true,
        problem: `Shipwright has no field ${quote(field.key)} here, so the API server refuses the object or drops the field.`,
        ...adviceFor(field, raw),
      })
  },
})
