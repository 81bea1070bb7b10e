// Holds the fields that a house rule names against the API, since `has` of a misspelt one is simply false.

import type { ASTNode } from '@marcbachmann/cel-js'
import type { Path } from '../../common/path.js'
import { hint } from '../../common/suggest.js'
import { either, quote } from '../../common/text.js'
import type { Shape } from '../../generated/validators.js'
import { SHAPES } from '../../generated/validators.js'
import { typeNameOf } from '../../platforms/decoder.js'
import { resolveShape } from '../../platforms/openshift/decode.js'
import { shipwrightShapes } from '../../platforms/shipwright/object.js'
import { suggestion } from '../fault.js'
import { BUILD_FIELDS } from './build-view.js'

/** The node that a chain of selections starts from. */
export const rootOf = (node: ASTNode): ASTNode =>
  node.op === '.' || node.op === '.?' || node.op === '[]' || node.op === '[?]' ? rootOf(node.args[0]) : node

/** The variable and the constant steps that an expression such as `object.spec.triggers[0].type` is made of. */
export function chainOf(node: ASTNode): Path | undefined {
  if (node.op === 'id') return [node.args]
  if (node.op !== '.' && node.op !== '.?' && node.op !== '[]' && node.op !== '[?]') return undefined
  const [parent, key] = node.args
  const chain = chainOf(parent)
  if (typeof key === 'string') return chain && [...chain, key]
  return chain && key.op === 'value'
    ? [...chain, typeof key.args === 'string' ? key.args : Number(key.args)]
    : undefined
}

function childShape({ properties, additionalProperties, items }: Shape, step: string | number, all = SHAPES): Shape[] {
  const child = properties ? Object.hasOwn(properties, step) && properties[step] : (items ?? additionalProperties)
  return child ? [all[typeNameOf(child)] ?? child] : []
}

function isShipwrightField(path: Path): boolean {
  const all = shipwrightShapes()
  const roots = ['Build', 'BuildRun'].flatMap((kind) => all[kind] ?? [])
  return path.reduce((shapes, step) => shapes.flatMap((shape) => childShape(shape, step, all)), roots).length > 0
}

/** Why no build has a value at `path`. Shipwright's count only in a policy that has a house rule for them. */
export function whyNoField(path: Path, hasShipwright: boolean): string | undefined {
  if (hasShipwright && isShipwrightField(path)) return undefined
  let shapes = ['BuildConfig', 'Build'].map((kind) => resolveShape({ $ref: `#/definitions/${kind}` }))
  for (const step of path) {
    const keys = shapes.flatMap(({ properties = {} }) => Object.keys(properties))
    shapes = shapes.flatMap((shape) => childShape(shape, step))
    if (shapes.length === 0)
      return `no build has the field ${quote(String(step))} there${suggestion(String(step), keys)}`
  }
  return undefined
}

/** The fields of the inputs, down to where any key may follow. */
const INPUT_FIELDS = new Map([
  ['request', ['operation', 'userInfo', 'dryRun']],
  ['request.userInfo', ['username', 'uid', 'groups', 'extra']],
  ['namespaceObject', ['apiVersion', 'kind', 'metadata']],
  ['namespaceObject.metadata', ['name', 'labels', 'annotations']],
  ['build', Object.keys(BUILD_FIELDS)],
])

export interface KnownNames {
  params: string[]
  hasShipwright: boolean
}

/** Throws for a field that can never be read, and warns of one that no build has or no part of the policy sets. */
export function checkFields(
  [variable, ...steps]: Path,
  { params, hasShipwright }: KnownNames,
  warn: (message: string) => void,
): void {
  if (steps.length === 0) return
  const [parent, field] = [[variable, ...steps.slice(0, -1)].join('.'), String(steps.at(-1))]
  if (variable === 'object' || variable === 'oldObject') {
    const fault = whyNoField(steps, hasShipwright)
    if (fault) warn(fault)
    if (steps[0] === 'status') throw new Error('a rule is not shown the status of a build')
  }
  if (parent === 'params' && !params.includes(field))
    warn(`no params have the key ${quote(field)}${suggestion(field, params)}`)
  const fields = INPUT_FIELDS.get(parent)
  if (fields && !fields.includes(field))
    throw new Error(`${parent} has no field ${quote(field)}; ${hint(field, fields, `it has ${either(fields)}`)}`)
}

const STEP = /(?:^|\.)([^.[\]\s]+)|\[(\d+)\]|\["([^"]+)"\]|\['([^']+)'\]/gy

/** Reads `spec.triggers[0].type` or `metadata.labels["example.com/team"]`. */
export function parseField(field: string): Path | undefined {
  const text = field.replace(/^(object)?\./, '')
  const steps = [...text.matchAll(STEP)]
  if (steps.map(([whole]) => whole).join('') !== text) return undefined
  return steps.map(([, key, index, double, single]) => key ?? double ?? single ?? Number(index))
}
