// Shipwright's Build and BuildRun, from the CRDs of one release. None of their descriptions is kept.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { load } from 'js-yaml'
import { declaration } from './outputs.js'
import { type Definitions, mapValues, reachable, ref, type Schema } from './schema.js'

/** The Go module that the committed files come from. */
export const SHIPWRIGHT_MODULE = 'github.com/shipwright-io/build@v0.20.13'

const CREDIT = `Generated from the CRDs of ${SHIPWRIGHT_MODULE}, Copyright The Shipwright Contributors, under the Apache License 2.0.`

/** Go's `time.ParseDuration`, which is stricter than the API server's format: it knows no days. */
const DURATION = '^[-+]?(0|(([0-9]+(\\.[0-9]*)?|\\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$'

interface Crd {
  spec: { versions: { name: string; schema: { openAPIV3Schema: Schema } }[] }
}

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1)

/** A CRD writes each type out wherever it is used. Here equal types share one definition, named for their first field. */
class Types {
  readonly definitions: Definitions = {}
  readonly #names = new Map<string, string>()

  convert(schema: Schema, name: string, owner = ''): Schema {
    const { type, format, properties, additionalProperties, items, required, minimum, maximum, enum: only } = schema
    if (schema.anyOf) return { type: ['string', 'number'] }
    if (properties) {
      const fields = mapValues(properties, (property, key) => this.convert(property, capitalised(key), name))
      return this.#define({ type, properties: fields, additionalProperties: false, required }, name, owner)
    }
    if (items) return { type, items: this.convert(items, name.replace(/s$/, ''), owner) }
    if (typeof additionalProperties === 'object')
      return { type, additionalProperties: this.convert(additionalProperties, name, owner) }
    if (format === 'duration') return { type, pattern: DURATION }
    if (type !== 'integer') return { type, enum: only }
    const limit = format === 'int32' ? 2 ** 31 : 2 ** 63
    return { type, minimum: minimum ?? -limit, maximum: maximum ?? limit - 1 }
  }

  #define(schema: Schema, name: string, owner: string): Schema {
    const text = JSON.stringify(schema)
    const names = name === 'Spec' || name === 'Build' ? [owner + name] : [name, owner + name]
    const free = this.#names.get(text) ?? names.find((each) => !this.definitions[each])
    if (!free) throw new Error(`two types are named ${owner}${name}`)
    this.#names.set(text, free)
    this.definitions[free] = schema
    return ref(free)
  }
}

/** Every generated file, by its path in the project. `folder` is the top of a copy of the module. */
export function shipwrightFiles(folder: string): Record<string, string> {
  const types = new Types()
  const kinds = ['Build', 'BuildRun'].map((kind) => {
    const file = join(folder, 'deploy/crds', `shipwright.io_${kind.toLowerCase()}s.yaml`)
    const { versions } = (load(readFileSync(file, 'utf8')) as Crd).spec
    const root = versions.find(({ name }) => name === 'v1beta1')?.schema.openAPIV3Schema
    if (!root?.properties?.spec) throw new Error(`${file} has no v1beta1`)
    // The controller writes the status, and nothing here reads it.
    return types.convert({ ...root, properties: { ...root.properties, status: { type: 'object' } } }, kind)
  })
  const root = { anyOf: kinds }
  const definitions = reachable(root, types.definitions)
  const schema = { $schema: 'http://json-schema.org/draft-07/schema#', $comment: CREDIT, ...root, definitions }
  const declarations = Object.entries(definitions).map(([name, definition]) => declaration(name, definition))
  return {
    'schemas/shipwright.json': `${JSON.stringify(schema, null, 2)}\n`,
    'src/generated/shipwright-api.ts': [`// ${CREDIT}\n// Do not edit.\n`, ...declarations].join('\n'),
  }
}
