import type { Path } from '../../common/path.js'
import type { Toleration } from '../../generated/shipwright-api.js'
import { isLabelValue, isQualifiedName, isSubdomain, LABEL_VALUE_FORM, SUBDOMAIN_FORM } from '../../model/names.js'
import { KEY_FORM, labelProblems } from '../../platforms/openshift/field-checks.js'
import { itemsOf } from '../../platforms/shipwright/object.js'
import { defineRule } from '../rule.js'
import { buildExample } from '../shipwright-examples.js'
import { NEVER_RUNS } from '../wording.js'

function* faultsOf({
  key = '',
  operator,
  value = '',
  effect,
  tolerationSeconds,
}: Toleration): Generator<[field: string, remedy: string]> {
  if (!isQualifiedName(key)) yield ['key', `Name the taint with ${KEY_FORM}.`]
  if (operator !== 'Exists' && operator !== 'Equal')
    yield ['operator', 'Write "operator: Equal" or "operator: Exists". It has no default here.']
  if (!isLabelValue(value)) yield ['value', `Use ${LABEL_VALUE_FORM}.`]
  if (effect && effect !== 'NoSchedule') yield ['effect', 'Write NoSchedule, or remove the field.']
  if (tolerationSeconds !== undefined) yield ['tolerationSeconds', 'Remove it.']
}

export default defineRule({
  id: 'shipwright-scheduling',
  severity: 'error',
  needs: ['shipwright'],
  summary: 'A node selector, toleration, scheduler or runtime class is not valid',
  reason:
    'Shipwright is stricter than Kubernetes: a toleration needs a key and an operator, has no effect but NoSchedule, and has no time limit.',
  example: buildExample(
    'tolerations: [{key: builds, value: "true"}]',
    'tolerations: [{key: builds, operator: Equal, value: "true"}]',
  ),
  check({ shipwright: { specs } }, report) {
    const refuse = (path: Path, remedy: string): void =>
      report({ path, problem: `This ${path.at(-1)} is not accepted, ${NEVER_RUNS}`, remedy })
    for (const { path, nodeSelector, schedulerName, runtimeClassName } of specs) {
      labelProblems(nodeSelector, [...path, 'nodeSelector'], 'Shipwright would never run the build').forEach(report)
      if (schedulerName !== undefined && !isQualifiedName(schedulerName))
        refuse([...path, 'schedulerName'], `Use ${KEY_FORM}.`)
      if (runtimeClassName !== undefined && !isSubdomain(runtimeClassName))
        refuse([...path, 'runtimeClassName'], `Use ${SUBDOMAIN_FORM}.`)
    }
    for (const toleration of itemsOf(specs, 'tolerations'))
      for (const [field, remedy] of faultsOf(toleration)) refuse([...toleration.path, field], remedy)
  },
})
