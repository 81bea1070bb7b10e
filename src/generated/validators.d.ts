// Types for the module that `npm run build` compiles from schemas/.
import type { Build, BuildConfig, BuildVolume, ObjectMeta } from './api.js'

export interface Shape {
  $ref?: string
  type?: string | string[]
  properties?: Record<string, Shape>
  additionalProperties?: Shape | false
  items?: Shape
  required?: string[]
  enum?: string[]
  pattern?: string
  minimum?: number
  maximum?: number
}

export const SHAPES: Record<string, Shape>
/** By `$ref`. */
export const VALIDATORS: ReadonlyMap<string | undefined, (value: unknown) => boolean>

export function isBuildConfig(value: unknown): value is BuildConfig
export function isBuild(value: unknown): value is Build
export function isBuildVolume(value: unknown): value is BuildVolume
export function isObjectMeta(value: unknown): value is ObjectMeta
export function isDnsLabel(value: unknown): boolean
export function isDestinationPath(value: unknown): boolean
export function isSingleSource(value: unknown): boolean
