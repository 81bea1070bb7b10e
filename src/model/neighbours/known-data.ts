// The Secrets or the ConfigMaps around a build: their names and keys, and never a value.

import { holdsTypedCredential } from '../../common/credentials.js'
import { type JsonRecord, recordOf, textOf } from '../../common/json.js'
import type { PathSet } from '../../common/path.js'
import type { DataKind } from '../description.js'
import { isDataKey } from '../names.js'
import { NamespacedMap } from './namespaced-map.js'

interface Data {
  keys: Set<string>
  /** Those keys of a ConfigMap whose values hold a credential. */
  credentialKeys: Set<string>
  /** Whether something else adds keys once it is in a cluster. */
  isFilledLater: boolean
  /** Whether it has keys that could not be read. */
  isUnread: boolean
}

export interface Keys {
  has(key: string): boolean
  /** Enough of them for a message. */
  named: string[]
}

const MAPS = ['data', 'stringData', 'binaryData']
const TOKEN_KEYS = ['token', 'ca.crt', 'service-ca.crt', 'namespace']
/** Those placeholders that would pass for a key. */
const PLACEHOLDER = /^__|REPLACE|PLACEHOLDER|CHANGE_?ME/
/** Labels and annotations that ask an operator to fill the object. */
const FILLED_BY = /openshift\.io\/inject-|secret-generator|replicate-from|\/reflects$/

const MOST_NAMED = 50

/** The first few of what the sets hold together. */
export function someOf(sets: Iterable<string>[]): string[] {
  const some = new Set<string>()
  for (const set of sets) {
    for (const item of set) if (some.add(item).size >= MOST_NAMED) break
  }
  return [...some]
}

export class KnownData {
  readonly #objects: NamespacedMap<Data>
  readonly #used = new NamespacedMap(() => true)

  readonly #kind: DataKind

  constructor(kind: DataKind, outer?: KnownData) {
    this.#kind = kind
    const blank = (): Data => ({ keys: new Set(), credentialKeys: new Set(), isFilledLater: false, isUnread: false })
    this.#objects = new NamespacedMap(blank, outer ? outer.#objects : undefined)
  }

  add(name: string, namespace: string, object: JsonRecord, unknown: PathSet): void {
    const { labels, annotations } = recordOf(object.metadata)
    const marks = [labels, annotations].flatMap((map) => Object.keys(recordOf(map)))
    const keys = MAPS.flatMap((map) => Object.keys(recordOf(object[map])))
    if (object.type === 'kubernetes.io/service-account-token') keys.push(...TOKEN_KEYS)
    const isUnread =
      MAPS.some((map) => unknown.covers([map]) || textOf(object[map]) !== '') ||
      keys.some((key) => !isDataKey(key) || PLACEHOLDER.test(key))
    const isFilledLater = keys.length === 0 || marks.some((mark) => FILLED_BY.test(mark))
    const credentials = Object.entries(this.#kind === 'ConfigMap' ? recordOf(object.data) : {}).filter(
      ([key, value]) => isDataKey(key) && holdsTypedCredential(key, textOf(value)),
    )
    for (const data of this.#objects.open(name, namespace)) {
      for (const key of keys) data.keys.add(key)
      for (const [key] of credentials) data.credentialKeys.add(key)
      data.isUnread ||= isUnread
      data.isFilledLater ||= isFilledLater
    }
  }

  addName(name: string, namespace: string): void {
    for (const data of this.#objects.open(name, namespace)) data.isUnread = true
  }

  /** Some build names it. */
  addUse(name: string, namespace: string): void {
    this.#used.open(name, namespace)
  }

  has(name: string, namespace: string): boolean {
    return this.#objects.has(name, namespace)
  }

  /** Undefined unless all are known. `isLive` says that the object is a cluster's, and so is filled already. */
  keysOf(name: string, namespace: string, isLive: boolean): Keys | undefined {
    const found = this.#objects.find(name, namespace)
    if (found.length === 0 || found.some((data) => data.isUnread || (data.isFilledLater && !isLive))) return undefined
    return { has: (key) => found.some(({ keys }) => keys.has(key)), named: someOf(found.map(({ keys }) => keys)) }
  }

  credentialKeysOf(name: string, namespace: string): string[] {
    return someOf(this.#objects.find(name, namespace).map(({ credentialKeys }) => credentialKeys))
  }

  /** The object that an absent name most likely misspells. One that a build uses is a sibling instead. */
  meantBy(name: string, namespace: string): string | undefined {
    const near = this.#objects.near(namespace).flatMap((names) => names.misspelt(name))
    return near.find((other) => !this.#used.has(other, namespace))
  }
}

/** The keys of a Secret or ConfigMap in a build's namespace, where all of them are known. */
export type KeysOf = (kind: DataKind, name: string) => Keys | undefined
