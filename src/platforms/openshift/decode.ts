// The first gate: JSON as Go decodes it. The compiled validator passes a clean object as it is, and any other is walked.

import type { Path } from '../../common/path.js'
import { SHAPES, type Shape, VALIDATORS } from '../../generated/validators.js'
import { type DecodeFaults, Decoder, typeNameOf } from '../decoder.js'

export const resolveShape = (shape: Shape): Shape => (shape.$ref ? (SHAPES[typeNameOf(shape)] ?? {}) : shape)

export const fieldsOf = (typeName: string): string[] => Object.keys(SHAPES[typeName]?.properties ?? {})

/** Decodes `raw` as the API type `typeName`, whose validator is `isClean`. Faults are placed under `path`. */
export function decode<T>(
  raw: unknown,
  typeName: string,
  isClean: (value: unknown) => value is T,
  path: Path = [],
): DecodeFaults & { value: T } {
  if (isClean(raw)) return { value: raw, unknownFields: [], mistyped: [] }
  const decoder = new Decoder({ shapes: SHAPES, validators: VALIDATORS }, path)
  const value = decoder.value(raw, { $ref: `#/definitions/${typeName}` })
  if (!isClean(value)) throw new Error(`the decoder and the schema disagree on a ${typeName}`)
  return { value, unknownFields: decoder.unknownFields, mistyped: decoder.mistyped }
}
