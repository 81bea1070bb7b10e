// The first gate: JSON as Go decodes it. The compiled validator passes a clean object as it is; any other is walked
// beside its schema, to say what is wrong and to get what Go would have kept.
import { isList, isRecord, type JsonRecord, setOwn } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import { SHAPES, type Shape, VALIDATORS } from '../../generated/validators.js'

/** A field that OpenShift does not know, and drops. */
export interface UnknownField {
  path: Path
  key: string
  value: unknown
  /** The API type of the map that holds it. */
  owner: string
}

/** A value that OpenShift cannot decode. It is replaced by its type's zero value. */
export interface Mistyped {
  path: Path
  value: unknown
  expected: Shape
}

export interface DecodeFaults {
  unknownFields: UnknownField[]
  mistyped: Mistyped[]
}

const MOST_MISTYPED = 10_000

export const typeNameOf = (shape: Shape): string => shape.$ref?.slice('#/definitions/'.length) ?? ''

export const resolveShape = (shape: Shape): Shape => (shape.$ref ? (SHAPES[typeNameOf(shape)] ?? {}) : shape)

export const fieldsOf = (typeName: string): string[] => Object.keys(SHAPES[typeName]?.properties ?? {})

function zeroOf({ type, pattern }: Shape): unknown {
  if (type === 'object') return {}
  if (type === 'array') return []
  if (type === 'string') return pattern ? undefined : ''
  return type === 'boolean' ? false : 0
}

function fits(value: unknown, { type, pattern, minimum = 0, maximum = 0 }: Shape): boolean {
  if (type === 'object') return isRecord(value)
  if (type === 'array') return isList(value)
  if (type === 'integer')
    return typeof value === 'number' && Number.isInteger(value) && value >= minimum && value <= maximum
  if (typeof value === 'number' && !Number.isFinite(value)) return false
  if (pattern && typeof value === 'string') return new RegExp(pattern).test(value)
  return isList(type) ? type.includes(typeof value) : type === typeof value
}

class Decoder implements DecodeFaults {
  readonly unknownFields: UnknownField[] = []
  readonly mistyped: Mistyped[] = []
  readonly #path: (string | number)[]

  constructor(path: Path) {
    this.#path = [...path]
  }

  value(value: unknown, declared: Shape): unknown {
    const shape = resolveShape(declared)
    if (value === null || value === undefined) return zeroOf(shape)
    if (!fits(value, shape)) {
      if (this.mistyped.length < MOST_MISTYPED) this.mistyped.push({ path: [...this.#path], value, expected: shape })
      return zeroOf(shape)
    }
    const { items, properties, additionalProperties } = shape
    if (items && isList(value)) return value.map((item, index) => this.#child(index, item, items))
    if (properties && isRecord(value)) return this.#fields(value, properties, typeNameOf(declared))
    if (additionalProperties && isRecord(value)) return this.#entries(value, additionalProperties)
    return value
  }

  #child(step: string | number, value: unknown, shape: Shape): unknown {
    if (VALIDATORS.get(shape.$ref)?.(value)) return value
    this.#path.push(step)
    const decoded = this.value(value, shape)
    this.#path.pop()
    return decoded
  }

  #fields(record: JsonRecord, properties: Record<string, Shape>, owner: string): JsonRecord {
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

/** Decodes `raw` as the API type `typeName`, whose validator is `isClean`. Faults are placed under `path`. */
export function decode<T>(
  raw: unknown,
  typeName: string,
  isClean: (value: unknown) => value is T,
  path: Path = [],
): DecodeFaults & { value: T } {
  if (isClean(raw)) return { value: raw, unknownFields: [], mistyped: [] }
  const decoder = new Decoder(path)
  const value = decoder.value(raw, { $ref: `#/definitions/${typeName}` })
  if (!isClean(value)) throw new Error(`the decoder and the schema disagree on a ${typeName}`)
  return { value, unknownFields: decoder.unknownFields, mistyped: decoder.mistyped }
}
