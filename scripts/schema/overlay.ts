// What the API reference states only in prose. Patterns avoid look-around, so that Go's validators read them too.
import { type Definitions, ref, type Schema } from './schema.js'

const MEMBERS = { Secret: 'secret', ConfigMap: 'configMap', CSI: 'csi' }

const needs = (properties: Record<string, Schema>): Schema => ({
  type: 'object',
  required: Object.keys(properties),
  properties,
})

function onlySource(type: string, member: string): Schema {
  const absent = Object.values(MEMBERS).map((other): [string, Schema] => [other, { type: 'null' }])
  const { properties, ...rest } = needs({ type: { const: type }, [member]: { type: 'object' } })
  return { ...rest, properties: { ...Object.fromEntries(absent), ...properties } }
}

/** Each becomes a definition of its own, and a predicate that the rules call. */
export const CONSTRAINTS: Definitions = {
  DnsLabel: { type: 'string', pattern: '^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$' },
  DestinationPath: { type: 'string', pattern: '^/[^:]*$', not: { type: 'string', pattern: '\\.\\.' } },
  SingleSource: { oneOf: Object.entries(MEMBERS).map(([type, member]) => onlySource(type, member)) },
}

/** Added to the definition of the same name, under `allOf`. */
export const OVERLAY: Definitions = {
  BuildVolume: needs({ name: ref('DnsLabel'), source: { type: 'object' }, mounts: { type: 'array', minItems: 1 } }),
  BuildVolumeMount: needs({ destinationPath: ref('DestinationPath') }),
  BuildVolumeSource: ref('SingleSource'),
}
