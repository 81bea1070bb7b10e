// `object`: the build as a cluster would store it, so that a rule says the same in CI as in the webhook.

import { isList, isRecord, type JsonRecord, recordOf, setOwn } from '../../common/json.js'
import { childOf, NO_PATH } from '../../common/path.js'
import { type OpenShiftBuild, STRATEGY_KEYS } from '../../platforms/openshift/object.js'
import type { BuildFacts } from './build-view.js'
import { Unknowns } from './unknowns.js'

function stored({ kind, apiVersion, metadata, spec, strategy }: OpenShiftBuild, namespace: string): JsonRecord {
  const { managedFields: _, ...kept } = metadata
  const filled: JsonRecord = { source: {}, output: {}, resources: {}, postCommit: {} }
  Object.assign(filled, spec)
  if (kind === 'BuildConfig') filled.runPolicy ||= 'Serial'
  if (!strategy) filled.strategy = {}
  else if (spec.strategy?.type !== strategy.type || !spec.strategy[STRATEGY_KEYS[strategy.type]])
    filled.strategy = { ...spec.strategy, type: strategy.type, [STRATEGY_KEYS[strategy.type]]: strategy.options }
  kept.namespace = namespace
  return { apiVersion, kind, metadata: kept, spec: filled }
}

/** A custom resource is stored with no defaults of note. */
function asWritten(raw: unknown, namespace: string): JsonRecord {
  const { apiVersion, kind, metadata, spec } = recordOf(raw)
  const { managedFields: _, ...kept } = recordOf(metadata)
  return { apiVersion, kind, metadata: { ...kept, namespace }, spec: recordOf(spec) }
}

/** To learn the type of a plain object, the library lists all its keys, on every use. It need not for a Map. */
const MOST_PLAIN_KEYS = 16

class Converter {
  readonly #unknowns: Unknowns
  readonly #path: (string | number)[] = []

  constructor(unknowns: Unknowns) {
    this.#unknowns = unknowns
  }

  /** `written` is the same value before decoding, which still has the keys whose values were left blank. */
  convert(value: unknown, written: unknown): unknown {
    if (typeof value === 'number') return Number.isInteger(value) ? BigInt(value) : value
    if (isList(value)) {
      const list: unknown[] = []
      value.forEach((item, index) => {
        if (this.#isUnknown(index)) this.#unknowns.hide(list, index)
        else list[index] = this.#child(index, item, written)
      })
      return list
    }
    return isRecord(value) ? this.#record(value, written) : value
  }

  #record(value: JsonRecord, written: unknown): unknown {
    const record: JsonRecord = {}
    for (const key of Object.keys(value)) {
      if (this.#isUnknown(key)) this.#unknowns.hide(record, key)
      else if (value[key] !== undefined) setOwn(record, key, this.#child(key, value[key], written))
    }
    if (written !== value && isRecord(written))
      for (const key of Object.keys(written)) if (this.#isUnknown(key)) this.#unknowns.hide(record, key)
    const keys = Object.keys(record)
    const hasUnknown = this.#unknowns.exist && keys.some((key) => this.#isUnknown(key))
    // The library tells a map by its constructor. A Map has no place for an unknown value, so that is left as written.
    if (Object.hasOwn(record, 'constructor')) return new Map(Object.entries(hasUnknown ? value : record))
    return keys.length > MOST_PLAIN_KEYS && !hasUnknown ? new Map(Object.entries(record)) : record
  }

  #isUnknown(step: string | number): boolean {
    this.#path.push(step)
    const isUnknown = this.#unknowns.at(this.#path)
    this.#path.pop()
    return isUnknown
  }

  #child(step: string | number, value: unknown, parent: unknown): unknown {
    if (typeof value === 'string' || (!this.#unknowns.exist && isPlain(value))) return value
    this.#path.push(step)
    const converted = this.convert(value, childOf(parent, step))
    this.#path.pop()
    return converted
  }
}

/** Whether the library can read the value as it is. */
function isPlain(value: unknown): boolean {
  if (isList(value)) return value.every(isPlain)
  if (!isRecord(value)) return typeof value !== 'number' && value !== undefined
  let count = 0
  for (const key in value) if (key === 'constructor' || ++count > MOST_PLAIN_KEYS || !isPlain(value[key])) return false
  return true
}

/** Whole numbers are integers, as in Kubernetes. With no `namespace`, that is unknown. */
export function objectView(
  { openshift, raw, namespace }: Pick<BuildFacts, 'openshift' | 'raw' | 'namespace'>,
  unknowns: Unknowns,
): unknown {
  const object = new Converter(unknowns).convert(
    openshift ? stored(openshift, namespace) : asWritten(raw, namespace),
    raw,
  )
  const metadata = namespace || unknowns.at(['metadata']) ? undefined : childOf(object, 'metadata')
  if (isRecord(metadata)) unknowns.hide(metadata, 'namespace', 'the namespace')
  return object
}

/** Any JSON value, in the form that the library reads. */
export const celValue = (value: unknown): unknown => new Converter(new Unknowns(NO_PATH)).convert(value, value)
