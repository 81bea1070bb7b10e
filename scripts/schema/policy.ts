import { ref, type Schema } from './schema.js'

const text: Schema = { type: 'string', pattern: '\\S' }
const listOf = (items: Schema): Schema => ({ type: 'array', items })
const record = (properties: Record<string, Schema>, required?: string[]): Schema => ({
  type: 'object',
  properties,
  additionalProperties: false,
  ...(required && { required }),
})

const settings: Record<string, Schema> = {
  mode: { enum: ['enforce', 'warn', 'audit'] },
  // YAML reads an unquoted `off` as false.
  rules: { type: 'object', additionalProperties: { enum: ['error', 'warning', 'off', false] } },
  volumes: record({
    allowedTypes: listOf({ enum: ['Secret', 'ConfigMap', 'CSI'] }),
    allowedCSIDrivers: listOf(text),
    deniedSecrets: listOf(text),
    deniedDestinations: listOf(text),
    defaults: listOf(ref('BuildVolume')),
  }),
  images: record({ sourcePolicy: text, allowedRegistries: listOf(text), blockedRegistries: listOf(text) }),
}

const exemption = { rule: text, namespace: text, name: text, reason: text, expires: text }

export const POLICY: Schema = record(
  {
    apiVersion: { enum: ['buildgate.dev/v1'] },
    kind: { enum: ['Policy'] },
    ...settings,
    namespaces: listOf(record({ match: listOf(text), ...settings }, ['match'])),
    exemptions: listOf(record(exemption, Object.keys(exemption))),
  },
  ['apiVersion', 'kind'],
)
