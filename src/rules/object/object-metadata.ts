import { byteLength, quote } from '../../common/text.js'
import type { ObjectMeta } from '../../generated/api.js'
import { isQualifiedName } from '../../model/names.js'
import { KEY_FORM, labelProblems } from '../../platforms/openshift/field-checks.js'
import { defineRule, type Reporter } from '../rule.js'

function checkAnnotations({ annotations }: ObjectMeta, report: Reporter): void {
  let bytes = 0
  for (const key in annotations) {
    bytes += byteLength(key) + byteLength(annotations[key] ?? '')
    if (isQualifiedName(key.toLowerCase())) continue
    const problem = `OpenShift refuses the annotation key ${quote(key)}.`
    report({ path: ['metadata', 'annotations', key], atKey: true, problem, remedy: `Use ${KEY_FORM}.` })
  }
  if (bytes <= 256 * 1024) return
  const problem = `The annotations hold ${bytes} bytes, and OpenShift refuses more than 262144.`
  report({ path: ['metadata', 'annotations'], problem, remedy: 'Move long texts to a ConfigMap.' })
}

function checkReferences({ finalizers, ownerReferences }: ObjectMeta, report: Reporter): void {
  finalizers?.forEach((name, index) => {
    if (isQualifiedName(name)) return
    report({
      path: ['metadata', 'finalizers', index],
      problem: `OpenShift refuses the finalizer ${quote(name)}.`,
      remedy: `Use ${KEY_FORM}.`,
    })
  })
  ownerReferences?.forEach((owner, index) => {
    const field = (['apiVersion', 'kind', 'name', 'uid'] as const).find((key) => !owner[key])
    if (!field) return
    const problem = `OpenShift refuses an owner reference with no ${field}.`
    report({ path: ['metadata', 'ownerReferences', index, field], problem, remedy: 'Set it, or remove the reference.' })
  })
}

export default defineRule({
  id: 'object-metadata',
  severity: 'error',
  needs: ['openshift'],
  summary: 'A label, annotation, finalizer or owner reference is malformed',
  reason: "Kubernetes' rules for metadata hold for builds too.",
  example: {
    of: 'object',
    wrong: 'metadata: {name: shop, labels: {branch: feature/cart}}',
    right: 'metadata: {name: shop, labels: {branch: feature-cart}}',
  },
  check({ openshift: { metadata } }, report) {
    labelProblems(metadata.labels, ['metadata', 'labels'], 'OpenShift refuses the object').forEach(report)
    checkAnnotations(metadata, report)
    checkReferences(metadata, report)
  },
})
