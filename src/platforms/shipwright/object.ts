// A Shipwright Build or BuildRun, decoded by the schemas of its CRDs.

import { recordOf } from '../../common/json.js'
import type { Path } from '../../common/path.js'
import type { ObjectMeta } from '../../generated/api.js'
import type * as Api from '../../generated/shipwright-api.js'
import { SHIPWRIGHT_SHAPES } from '../../generated/shipwright-shapes.js'
import { isObjectMeta, type Shape } from '../../generated/validators.js'
import { type DecodeFaults, Decoder, type MissingField } from '../decoder.js'
import { decode } from '../openshift/decode.js'
import type { ShipwrightKind } from './kinds.js'

export type Placed<T> = T & { path: Path }

/** The fields that a Build's spec and a BuildRun's both have. */
export type CommonSpec = Pick<Api.BuildSpec, Exclude<keyof Api.BuildSpec & keyof Api.BuildRunSpec, 'retention'>>

export interface ShipwrightObject extends DecodeFaults {
  kind: 'Build' | 'BuildRun'
  metadata: ObjectMeta
  missing: MissingField[]
  /** A Build's spec, or the one that a BuildRun holds inline. */
  definition: Placed<Api.BuildSpec> | undefined
  run: Placed<Api.BuildRunSpec> | undefined
  /** The definition and then the run, so that of two settings the later wins. */
  specs: Placed<CommonSpec>[]
}

export const BUILD_NAME: Path = ['spec', 'build', 'name']

let shapes: Record<string, Shape> | undefined

export function shipwrightShapes(): Record<string, Shape> {
  shapes ??= JSON.parse(SHIPWRIGHT_SHAPES) as Record<string, Shape>
  return shapes
}

export function decodeShipwrightObject(raw: unknown, ownKind: ShipwrightKind): ShipwrightObject {
  const kind = ownKind === 'BuildRun' ? ownKind : 'Build'
  const decoder = new Decoder({ shapes: shipwrightShapes() })
  // The decoder returns only what fits the schema, from which these types are generated.
  const { spec = {} } = decoder.value(raw, { $ref: `#/definitions/${kind}` }) as Api.Build & Api.BuildRun
  const metadata = decode(recordOf(recordOf(raw).metadata), 'ObjectMeta', isObjectMeta, ['metadata'])
  const own = { ...spec, path: ['spec'] }
  const run: ShipwrightObject['run'] = kind === 'BuildRun' ? own : undefined
  const definition = run ? run.build?.spec && { ...run.build.spec, path: ['spec', 'build', 'spec'] } : own
  return {
    kind,
    metadata: metadata.value,
    unknownFields: decoder.unknownFields.concat(metadata.unknownFields),
    mistyped: decoder.mistyped.concat(metadata.mistyped),
    missing: decoder.missing,
    definition,
    run,
    specs: [definition ?? [], run ?? []].flat(),
  }
}

/** The items of one list, in all of the specs. */
export const itemsOf = <Key extends 'env' | 'paramValues' | 'volumes' | 'tolerations'>(
  specs: Placed<CommonSpec>[],
  key: Key,
): Placed<NonNullable<CommonSpec[Key]>[number]>[] =>
  specs.flatMap((spec) => (spec[key] ?? []).map((item, index) => ({ ...item, path: [...spec.path, key, index] })))

/** A parameter's own value, and each item of its list. */
export const valuesOf = (parameter: Placed<Api.ParamValue>): Placed<Api.Value>[] => [
  parameter,
  ...(parameter.values ?? []).map((item, index) => ({ ...item, path: [...parameter.path, 'values', index] })),
]

export const VALUE_KEYS = ['value', 'configMapValue', 'secretValue'] as const

export const hasValue = (value: Api.Value): boolean => VALUE_KEYS.some((key) => value[key] !== undefined)

export const isReservedParameter = (name: string): boolean =>
  /^(shp-|(BUILDER_IMAGE|DOCKERFILE|CONTEXT_DIR)$)/.test(name)

/** Each type of source, and the block that it reads. */
export const SOURCE_TYPES = [
  ['Git', 'git'],
  ['OCI', 'ociArtifact'],
  ['Local', 'local'],
] as const
