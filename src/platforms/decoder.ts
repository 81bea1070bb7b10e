// Walks JSON beside its schema, to say what is wrong with it and to get what Go would have kept of it.

import { isList, isRecord, type JsonRecord, setOwn } from '../common/json.js'
import type { Path } from '../common/path.js'
import type { Shape } from '../generated/validators.js'

/** A field that the API does not know, and drops. */
export interface UnknownField {
  path: Path
  key: string
  value: unknown
  /** The API type of the map that holds it. */
  owner: string
}

/** A value that the API server cannot decode. It is replaced by its type's zero value. */
export interface Mistyped {
  path: Path
  value: unknown
  expected: Shape
}

export interface DecodeFaults {
  unknownFields: UnknownField[]
  mistyped: Mistyped[]
}

/** A field that the schema requires, and the object lacks. */
export interface MissingField {
  path: Path
  key: string
}

export interface Schemas {
  shapes: Record<string, Shape>
  /** By `$ref`, the compiled validators that let a clean value pass with no walk. */
  validators?: ReadonlyMap<string | undefined, (value: unknown) => boolean>
}

const MOST_MISTYPED = 10_000

export const typeNameOf = (shape: Shape): string => shape.$ref?.slice('#/definitions/'.length) ?? ''

function zeroOf({ type, pattern }: Shape): unknown {
  if (type === 'object') return {}
  if (type === 'array') return []
  if (type === 'string') return pattern ? undefined : ''
  return type === 'boolean' ? false : 0
}

function fits(value: unknown, { type, pattern, enum: only, minimum = 0, maximum = 0 }: Shape): boolean {
  if (only) return only.some((choice) => choice === value)
  if (type === 'object') return isRecord(value)
  if (type === 'array') return isList(value)
  if (type === 'integer')
    return typeof value === 'number' && Number.isInteger(value) && value >= minimum && value <= maximum
  if (typeof value === 'number' && !Number.isFinite(value)) return false
  if (pattern && typeof value === 'string') return new RegExp(pattern).test(value)
  return isList(type) ? type.includes(typeof value) : type === typeof value
}

export class Decoder implements DecodeFaults {
  readonly unknownFields: UnknownField[] = []
  readonly mistyped: Mistyped[] = []
  readonly missing: MissingField[] = []
  readonly #schemas: Schemas
  readonly #path: (string | number)[]

  constructor(schemas: Schemas, path: Path = []) {
    this.#schemas = schemas
    this.#path = [...path]
  }

  value(value: unknown, declared: Shape): unknown {
    const shape = declared.$ref ? (this.#schemas.shapes[typeNameOf(declared)] ?? {}) : declared
    if (value === null || value === undefined) return zeroOf(shape)
    if (!fits(value, shape)) {
      if (this.mistyped.length < MOST_MISTYPED) this.mistyped.push({ path: [...this.#path], value, expected: shape })
      return zeroOf(shape)
    }
    const { items, properties, additionalProperties } = shape
    if (items && isList(value)) return value.map((item, index) => this.#child(index, item, items))
    if (properties && isRecord(value)) return this.#fields(value, shape, typeNameOf(declared))
    if (additionalProperties && isRecord(value)) return this.#entries(value, additionalProperties)
    return value
  }

  #child(step: string | number, value: unknown, shape: Shape): unknown {
    if (this.#schemas.validators?.get(shape.$ref)?.(value)) return value
    this.#path.push(step)
    const decoded = this.value(value, shape)
    this.#path.pop()
    return decoded
  }

  #fields(record: JsonRecord, { properties = {}, required = [] }: Shape, owner: string): JsonRecord {
    for (const key of required)
      if (record[key] === null || record[key] === undefined) this.missing.push({ path: [...this.#path, key], key })
    const decoded: JsonRecord = {}
    for (const key of Object.keys(record)) {
      const value = record[key]
      if (value === null || value === undefined) continue
      const shape = Object.hasOwn(properties, key) ? properties[key] : undefined
      if (shape) decoded[key] = this.#child(key, value, shape)
      else this.unknownFields.push({ path: [...this.#path, key], key, value, owner })
    }
    return decoded
  }

  /** Unlike a field, a map's key stays when its value is null. */
  #entries(record: JsonRecord, shape: Shape): JsonRecord {
    const decoded: JsonRecord = {}
    for (const key of Object.keys(record)) setOwn(decoded, key, this.#child(key, record[key], shape))
    return decoded
  }
}
