import { buildDefinitions, type OpenApiDocument } from './openapi.js'
import { CHOICES, CONSTRAINTS, OVERLAY } from './overlay.js'
import { POLICY } from './policy.js'
import { type Definitions, mapSchema, mapValues, reachable, type Schema } from './schema.js'

/** Go reads `null` as absent, wherever it stands. */
const nullable = (schema: Schema): Schema => (schema.type ? { ...schema, type: [schema.type, 'null'].flat() } : schema)

const CREDIT =
  "The API's types and their descriptions are from github.com/openshift/api and Kubernetes, under the Apache License 2.0."

function withChoices(schema: Schema, choices: Definitions = {}): Schema {
  if (!schema.properties) return schema
  return {
    ...schema,
    properties: mapValues(schema.properties, (property, name) => ({ ...property, ...choices[name] })),
  }
}

function standalone(title: string, root: Schema, definitions: Definitions): string {
  const schema = { $schema: 'http://json-schema.org/draft-07/schema#', $comment: CREDIT, title, ...root }
  return `${JSON.stringify({ ...schema, definitions: reachable(root, definitions) }, null, 2)}\n`
}

function typeOf({ $ref, type, items, additionalProperties }: Schema): string {
  if ($ref) return $ref.slice($ref.lastIndexOf('/') + 1)
  if (items) return `${typeOf(items)}[]`
  if (typeof additionalProperties === 'object') return `Record<string, ${typeOf(additionalProperties)}>`
  if (type === 'object') return 'Record<string, unknown>'
  return [type].flat().join(' | ').replace('integer', 'number')
}

export function declaration(name: string, schema: Schema): string {
  if (!schema.properties) return `export type ${name} = ${typeOf(schema)}\n`
  const fields = Object.entries(schema.properties).map(([field, property]) => `  ${field}?: ${typeOf(property)}\n`)
  return `export interface ${name} {\n${fields.join('')}}\n`
}

/** Every generated file, by its path in the project. */
export function generatedFiles(document: OpenApiDocument | null): Record<string, string> {
  const decoded = buildDefinitions(document)
  const published: Definitions = {
    ...CONSTRAINTS,
    ...mapValues(decoded, (schema, name) => ({
      ...withChoices(mapSchema(schema, nullable), CHOICES[name]),
      ...(OVERLAY[name] && { allOf: [OVERLAY[name]] }),
    })),
  }
  const schemaOf = (kind: string): string => standalone(kind, { ...published[kind], type: 'object' }, published)
  const types = Object.keys(decoded)
    .sort()
    .map((name) => declaration(name, decoded[name] ?? {}))
  return {
    'schemas/buildconfig.json': schemaOf('BuildConfig'),
    'schemas/build.json': schemaOf('Build'),
    'schemas/buildvolume.json': schemaOf('BuildVolume'),
    'schemas/policy.json': standalone('Policy', POLICY, published),
    'src/generated/api.ts': ['// Written by `npm run generate` from the API reference. Do not edit.\n', ...types].join(
      '\n',
    ),
  }
}
