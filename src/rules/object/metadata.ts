// apiVersion and metadata.
import { BUILD_API_VERSION } from '../../build/build.js'
import {
  isLabelValue,
  isQualifiedName,
  isSubdomain,
  LABEL_FORM,
  LABEL_VALUE_FORM,
  SUBDOMAIN_FORM,
} from '../../build/names.js'
import { recordOf, textOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { byteLength, quote } from '../../common/text.js'
import type { ObjectMeta } from '../../generated/api.js'
import { isDnsLabel } from '../../generated/validators.js'
import type { BuildSubject, Report, Rule } from '../rule.js'

export const apiVersion: Rule<BuildSubject> = {
  id: 'api-version',
  severity: 'warning',
  summary: 'The apiVersion or kind is not one that clusters serve builds under',
  reason: 'The ungrouped "v1" of OpenShift 3 is gone from the server, and only some clients still translate it.',
  fixes: true,
  example: { of: 'object', wrong: 'apiVersion: v1', right: `apiVersion: ${BUILD_API_VERSION}` },
  check({ build, raw }, report) {
    const { apiVersion: written, kind, spec } = build
    const spelt = textOf(recordOf(raw).kind)
    if (spelt && spelt !== kind)
      report({
        path: ['kind'],
        problem: `Clusters serve no kind ${quote(spelt)}. Applying it may fail.`,
        remedy: `Write ${kind}.`,
      })
    // The items of a typed list have neither field.
    if (written === BUILD_API_VERSION || (written === undefined && recordOf(raw).kind === undefined)) return
    const path = ['apiVersion']
    const problem = written ? `Clusters serve no ${kind} under ${quote(written)}.` : `The ${kind} has no apiVersion.`
    const finding = { path, problem: `${problem} Applying it may fail.`, remedy: `Write ${BUILD_API_VERSION}.` }
    const isSomeoneElses =
      !spec.strategy && /\..*\//.test(written?.slice(0, 300) ?? '') && !written?.includes('openshift')
    if (isSomeoneElses) report({ ...finding, covers: [[]] })
    else report({ fix: { edits: [{ op: 'set', path, value: BUILD_API_VERSION }] }, ...finding })
  },
}

export const objectName: Rule<BuildSubject> = {
  id: 'object-name',
  severity: 'error',
  summary: 'The name or namespace is missing or malformed',
  reason: 'A name is a DNS subdomain, and a namespace a DNS label.',
  example: { of: 'object', wrong: 'metadata: {name: My_Shop}', right: 'metadata: {name: my-shop}' },
  check({ build: { metadata } }, report) {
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
}

export const nameLength: Rule<BuildSubject> = {
  id: 'name-length',
  severity: 'warning',
  summary: 'The name is longer than 63 characters',
  reason: 'OpenShift finds builds and their pods by labels that hold the name, cut to 63 characters.',
  example: { of: 'object', wrong: `metadata: {name: ${'shop-'.repeat(13)}web}`, right: 'metadata: {name: shop-web}' },
  check({ build: { metadata } }, report) {
    const { name = '' } = metadata
    if (name.length <= 63 || !isSubdomain(name)) return
    const problem = `The name has ${name.length} characters. Labels keep only 63, so its builds may be mixed up with others.`
    report({ path: ['metadata', 'name'], problem, remedy: 'Shorten it.' })
  },
}

export const KEY_FORM = `an optional "prefix/" and then ${LABEL_VALUE_FORM}`

export function checkLabels(
  labels: Record<string, string> | undefined,
  at: Path,
  outcome: string,
  report: Report,
): void {
  for (const key in labels) {
    const value = labels[key] ?? ''
    if (!isQualifiedName(key)) {
      report({
        path: [...at, key],
        atKey: true,
        problem: `${quote(key)} is no label key, so ${outcome}.`,
        remedy: `Use ${KEY_FORM}.`,
      })
    } else if (!isLabelValue(value)) {
      report({
        path: [...at, key],
        problem: `${quote(value)} is no label value, so ${outcome}.`,
        remedy: `Use ${LABEL_VALUE_FORM}.`,
      })
    }
  }
}

function checkAnnotations({ annotations }: ObjectMeta, report: Report): void {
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

function checkReferences({ finalizers, ownerReferences }: ObjectMeta, report: Report): void {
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

export const objectMetadata: Rule<BuildSubject> = {
  id: 'object-metadata',
  severity: 'error',
  summary: 'A label, annotation, finalizer or owner reference is malformed',
  reason: "Kubernetes' rules for metadata hold for builds too.",
  example: {
    of: 'object',
    wrong: 'metadata: {name: shop, labels: {branch: feature/cart}}',
    right: 'metadata: {name: shop, labels: {branch: feature-cart}}',
  },
  check({ build: { metadata } }, report) {
    checkLabels(metadata.labels, ['metadata', 'labels'], 'OpenShift refuses the object', report)
    checkAnnotations(metadata, report)
    checkReferences(metadata, report)
  },
}
