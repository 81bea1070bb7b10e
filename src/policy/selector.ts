// Kubernetes' label selectors, for namespaces.

import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import { isLabelValue, isQualifiedName, LABEL_VALUE_FORM } from '../model/names.js'
import { PolicyFault } from './fault.js'
import type { Requirement, WrittenSelector } from './written.js'

export type Labels = Readonly<Record<string, string>>

/** Undefined where the answer depends on labels that are not known. */
export type Selector = (namespace: string, labels?: Labels) => boolean | undefined

/** The API server sets this label to the namespace's name, so it is known before the namespace is seen. */
const NAME_LABEL = 'kubernetes.io/metadata.name'

export const requirementsOf = ({ matchLabels = {}, matchExpressions = [] }: WrittenSelector): Requirement[] => [
  ...Object.entries(matchLabels).map(([key, value]): Requirement => ({ key, operator: 'In', values: [value] })),
  ...matchExpressions,
]

export function holds(
  { key, operator, values = [] }: Requirement,
  namespace: string,
  labels?: Labels,
): boolean | undefined {
  const name = key === NAME_LABEL && namespace
  if (!name && !labels) return undefined
  const value = name || (labels && Object.hasOwn(labels, key) ? labels[key] : undefined)
  const isFound = value !== undefined && (values.length === 0 || values.includes(value))
  return isFound === (operator === 'In' || operator === 'Exists')
}

function refuseUnsound({ key, operator, values = [] }: Requirement, path: Path): void {
  if (!isQualifiedName(key)) throw new PolicyFault(path, `${quote(key)} cannot be the key of a label`)
  const odd = values.find((value) => !isLabelValue(value))
  if (odd) throw new PolicyFault(path, `${quote(odd)} cannot be the value of a label: write ${LABEL_VALUE_FORM}`)
  const takesValues = operator === 'In' || operator === 'NotIn'
  if (takesValues === (values.length === 0))
    throw new PolicyFault(path, `${operator} ${takesValues ? 'needs at least one value' : 'takes no values'}`)
}

export function compileSelector(written: WrittenSelector, path: Path): Selector {
  const requirements = requirementsOf(written)
  const labelCount = Object.keys(written.matchLabels ?? {}).length
  requirements.forEach((requirement, index) => {
    const place = index < labelCount ? ['matchLabels', requirement.key] : ['matchExpressions', index - labelCount]
    refuseUnsound(requirement, [...path, ...place])
  })
  return (namespace, labels) => {
    if (requirements.some((requirement) => holds(requirement, namespace, labels) === false)) return false
    return requirements.every((requirement) => holds(requirement, namespace, labels)) || undefined
  }
}
