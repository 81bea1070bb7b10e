import { readFileSync } from 'node:fs'
import { Ajv, type Options } from 'ajv'
import standalone from 'ajv/dist/standalone/index.js'
import { type Definitions, mapSchema, mapValues, type Schema } from '../schema/schema.js'

/** Less the prose, which is for editors. A field may have such a name too, but is then no string. */
const read = (name: string): Schema =>
  JSON.parse(readFileSync(`schemas/${name}.json`, 'utf8'), (key, value) =>
    ['description', '$comment'].includes(key) && typeof value === 'string' ? undefined : value,
  )

/** What a decoded object looks like: no `null` is left, and the overlay and the choices are for the rules to explain. */
function decodedShape({ allOf: _overlay, enum: _only, anyOf: _offered, type, ...rest }: Schema): Schema {
  const types = [type ?? []].flat().filter((name) => name !== 'null')
  return { ...rest, ...(types.length > 0 && { type: types.length === 1 ? types[0] : types }) }
}

/** A module that exports `isName` for each schema. One refers to another by its name alone, so that ajv compiles each once. */
function compile(schemas: Definitions, options: Options = {}): string {
  const ajv = new Ajv({ code: { source: true, esm: true }, messages: false, allowUnionTypes: true, ...options })
  for (const [name, schema] of Object.entries(schemas))
    ajv.addSchema(JSON.parse(JSON.stringify(schema).replaceAll('"#/definitions/', '"')), name)
  return standalone.default(ajv, Object.fromEntries(Object.keys(schemas).map((name) => [`is${name}`, name])))
}

/** The source of src/generated/validators.js. */
export function buildValidators(): string {
  const published: Definitions = {}
  for (const { $schema: _, title = '', definitions, ...root } of [read('buildconfig'), read('build')]) {
    Object.assign(published, definitions, { [title]: root })
  }
  const { DnsLabel = {}, DestinationPath = {}, SingleSource = {}, ...structures } = published
  const shapes = mapValues(structures, (schema) => mapSchema(schema, decodedShape))
  const definitions = { ...shapes, DnsLabel, DestinationPath, SingleSource }
  const validators = Object.keys(shapes).map((name) => `['#/definitions/${name}', is${name}]`)
  return `${compile(definitions, { inlineRefs: false })}
export const VALIDATORS = new Map([${validators}])
export const SHAPES = JSON.parse(${JSON.stringify(JSON.stringify(shapes))})
`
}

/** The source of src/generated/shipwright-shapes.js. It stays a text until a run meets one of Shipwright's objects. */
export const buildShipwrightShapes = (): string =>
  `export const SHIPWRIGHT_SHAPES = ${JSON.stringify(JSON.stringify(read('shipwright').definitions))}\n`

/** The source of src/generated/policy-validator.js. Default volumes are left to the volume rules. */
export function buildPolicyValidator(): string {
  const { definitions: _, ...PolicyFile } = read('policy')
  return compile({ BuildVolume: {}, PolicyFile }, { verbose: true })
}
