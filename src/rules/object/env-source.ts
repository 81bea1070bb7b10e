import { quote } from '../../common/text.js'
import { isDataKey, isQualifiedName, isSubdomain, SUBDOMAIN_FORM } from '../../model/names.js'
import { envSources } from '../../platforms/openshift/data-uses.js'
import { hasPod } from '../../platforms/openshift/object.js'
import { defineRule, type Reporter } from '../rule.js'
import type { SubjectWith } from '../subject.js'

const NEVER_STARTS = 'so the build would never start.'

function isBuildField(fieldPath: string): boolean {
  const [, map, key = ''] = /^metadata\.(labels|annotations)\['(.*)'\]$/.exec(fieldPath) ?? []
  if (map) return isQualifiedName(map === 'labels' ? key : key.toLowerCase())
  return /^metadata\.(name|namespace|uid|labels|annotations)$/.test(fieldPath)
}

function checkSelectors({ openshift }: SubjectWith<'openshift'>, report: Reporter): void {
  for (const { kind, selector, path } of envSources(openshift)) {
    const { name = '', key = '' } = selector
    const dependsOn = [[...path.slice(0, -2), 'value']]
    if (!isSubdomain(name)) {
      const problem = `No ${kind} can be named ${quote(name)}, ${NEVER_STARTS}`
      report({ path: [...path, 'name'], dependsOn, problem, remedy: `Use ${SUBDOMAIN_FORM}.` })
    } else if (!isDataKey(key)) {
      const problem = `No ${kind} can have the key ${quote(key)}, ${NEVER_STARTS}`
      report({ path: [...path, 'key'], dependsOn, problem, remedy: 'Use letters, digits, "-", "_" and ".".' })
    }
  }
}

const example = (fieldPath: string): string =>
  `strategy:\n  dockerStrategy:\n    env:\n      - {name: WHERE, valueFrom: {fieldRef: {fieldPath: ${fieldPath}}}}`

export default defineRule({
  id: 'env-source',
  severity: 'error',
  needs: ['openshift'],
  summary: "A variable's valueFrom can never be resolved",
  reason:
    "The API does not check it, and the build controller makes no pod until it resolves. A fieldRef reads the Build's metadata, and not the pod.",
  example: { of: 'spec', wrong: example('spec.nodeName'), right: example('metadata.namespace') },
  check(subject, report) {
    const { openshift } = subject
    const { strategy } = openshift
    if (!strategy?.options.env || !hasPod(openshift)) return
    checkSelectors(subject, report)
    strategy.options.env.forEach(({ value, valueFrom }, index) => {
      if (value || !valueFrom || valueFrom.secretKeyRef || valueFrom.configMapKeyRef) return
      const path = [...strategy.path, 'env', index, 'valueFrom']
      const fieldPath = valueFrom.fieldRef?.fieldPath ?? ''
      if (valueFrom.fieldRef && !isBuildField(fieldPath)) {
        report({
          path: [...path, 'fieldRef', 'fieldPath'],
          problem: `A build cannot read the field ${quote(fieldPath)}, ${NEVER_STARTS}`,
          remedy: "Write metadata.name, metadata.namespace, metadata.uid, or a label as metadata.labels['KEY'].",
        })
      } else if (Object.keys(valueFrom).length === 0) {
        const remedy = 'Put secretKeyRef, configMapKeyRef or fieldRef under it, or remove it.'
        report({ path, problem: `The valueFrom names no source, ${NEVER_STARTS}`, remedy })
      }
    })
  },
})
