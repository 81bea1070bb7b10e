// What is known under a name, by namespace. An empty namespace is an unknown one, which may be any.
import { copied } from '../../common/text.js'
import { NearNames } from './near-names.js'

const EVERY = '*'

const scopesOf = (namespace: string): string[] => (namespace ? [namespace, ''] : [EVERY])

/** Overlays may define one object many times, so each name has one entry that all of them add to. */
export class NamespacedMap<Entry> {
  readonly #blank: () => Entry
  readonly #outer: NamespacedMap<Entry> | undefined
  readonly #scopes = new Map<string, Map<string, Entry>>()
  /** Made at the first miss. */
  readonly #near = new Map<string, NearNames>()

  /** `find` and `has` see what `outer` holds too. */
  constructor(blank: () => Entry, outer?: NamespacedMap<Entry>) {
    this.#blank = blank
    this.#outer = outer
  }

  /** The entries to add to, which it makes where there are none. */
  open(name: string, namespace: string): Entry[] {
    return [this.#openIn(namespace, name), this.#openIn(EVERY, name)]
  }

  #openIn(scope: string, name: string): Entry {
    const entries = this.#scopes.get(scope) ?? new Map<string, Entry>()
    const known = entries.get(name)
    if (known !== undefined) return known
    if (entries.size === 0) this.#scopes.set(copied(scope), entries)
    const [key, entry] = [copied(name), this.#blank()]
    entries.set(key, entry)
    this.#near.get(scope)?.add(key)
    return entry
  }

  /** The entries that may be in the namespace. */
  find(name: string, namespace: string): Entry[] {
    const found: Entry[] = []
    for (const scope of scopesOf(namespace)) {
      const entry = this.#scopes.get(scope)?.get(name)
      if (entry !== undefined) found.push(entry)
    }
    return this.#outer ? found.concat(this.#outer.find(name, namespace)) : found
  }

  has(name: string, namespace: string): boolean {
    return this.find(name, namespace).length > 0
  }

  hasExactly(name: string, namespace: string): boolean {
    return this.#scopes.get(namespace)?.has(name) === true
  }

  near(namespace: string): NearNames[] {
    return scopesOf(namespace).map((scope) => {
      const near = this.#near.get(scope) ?? new NearNames(this.#scopes.get(scope)?.keys() ?? [])
      this.#near.set(scope, near)
      return near
    })
  }
}
