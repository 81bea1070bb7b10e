// What a policy reads of a Namespace.
import { recordOf, textOf } from '../common/json.js'
import type { Labels } from './selector.js'

export interface NamespaceMetadata {
  labels: Labels
  annotations: Labels
}

/** It repeats the whole object, and the server keeps every namespace in memory. */
const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration'

const textsIn = (map: unknown): Labels =>
  Object.fromEntries(
    Object.entries(recordOf(map)).flatMap(([key, value]) => (key === LAST_APPLIED ? [] : [[key, textOf(value)]])),
  )

export function namespaceMetadataOf(namespace: unknown): NamespaceMetadata {
  const { labels, annotations } = recordOf(recordOf(namespace).metadata)
  return { labels: textsIn(labels), annotations: textsIn(annotations) }
}
