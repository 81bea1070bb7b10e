// What ARG, ENV and the manifest make of each variable.

import { pairsOf } from './instruction.js'
import type { Step } from './steps.js'
import { expand, known, type Lookup, UNKNOWN, type Value } from './words.js'

/** What the manifest gives. */
export interface ManifestValues {
  buildArgs: ReadonlyMap<string, Value>
  /** The values that the platform's own ENV sets. */
  env: ReadonlyMap<string, Value>
  /** A word's value as far as a placeholder in it allows, where it holds one. */
  placeholderIn(word: string): Value | undefined
}

export const isPlatformArg = (name: string): boolean => /^(TARGET|BUILD)(PLATFORM|OS|ARCH|VARIANT)$/.test(name)

/** A build argument of such a name needs no ARG. */
export const isProxyArg = (name: string): boolean => /^((HTTPS?|FTP|NO)_PROXY|(https?|ftp|no)_proxy)$/.test(name)

export class Variables {
  readonly #given: ManifestValues
  /** Absent above the first FROM. */
  readonly #heading: Variables | undefined
  readonly #args = new Map<string, Value>()
  readonly #env = new Map<string, Value>()
  readonly #parent: Variables | undefined
  /** Whether the platform's ENV has been read. Its values are shared by all stages, rather than copied to each. */
  #hasGivenEnv = false

  constructor(given: ManifestValues, heading?: Variables, parent?: Variables) {
    this.#given = given
    this.#heading = heading
    this.#parent = parent
  }

  /** Above the first FROM an undeclared name is empty. In a stage, the base image may set it. */
  readonly lookup: Lookup = (name) => {
    if (this.#heading) return this.#inEnv(name) ?? this.#inArgs(name) ?? UNKNOWN
    return this.#inArgs(name) ?? (isPlatformArg(name) ? UNKNOWN : known(''))
  }

  /** Some versions let an ARG win over an ENV where they pick an image. */
  readonly lookupArgsFirst: Lookup = (name) => this.#inArgs(name) ?? this.lookup(name)

  /** buildah pulls the image of a COPY before it applies any ENV to the flag. */
  readonly lookupArgsOnly: Lookup = (name) => this.#inArgs(name) ?? known('')

  /** The builder's own pull also expands build arguments that no ARG declares. */
  readonly lookupForPull: Lookup = (name) => this.#given.buildArgs.get(name) ?? (this.#heading ?? this).lookup(name)

  /** A word of a step, expanded. */
  expand(word: string): Value {
    return this.#given.placeholderIn(word) ?? expand(word, this.lookup)
  }

  declares(name: string): boolean {
    return this.#args.has(name)
  }

  read(instruction: Step): void {
    if (instruction.env) {
      this.#hasGivenEnv = true
      for (const name of this.#env.keys()) if (this.#given.env.has(name)) this.#env.delete(name)
      return
    }
    // All of one line are expanded before any is set.
    if (instruction.keyword === 'ARG')
      for (const pair of instruction.args.map(({ text }) => expand(text, this.lookup))) this.#declare(pair)
    if (instruction.keyword !== 'ENV') return
    const pairs = pairsOf(instruction).map((pair) => pair.map((text) => expand(text, this.lookup)))
    for (const [name = UNKNOWN, value = UNKNOWN] of pairs) this.#env.set(name.text, value)
  }

  #inArgs(name: string): Value | undefined {
    return this.#args.get(name) ?? (isProxyArg(name) ? this.#given.buildArgs.get(name) : undefined)
  }

  #inEnv(name: string): Value | undefined {
    for (let stage: Variables | undefined = this; stage; stage = stage.#parent) {
      const value = stage.#env.get(name) ?? (stage.#hasGivenEnv ? this.#given.env.get(name) : undefined)
      if (value) return value
    }
    return undefined
  }

  /** The word is expanded whole, so a quote or a variable may be part of the name. */
  #declare(pair: Value): void {
    const [name = ''] = pair.text.split('=', 1)
    const own = name === pair.text ? undefined : { ...pair, text: pair.text.slice(name.length + 1) }
    const inherited = this.#heading?.declares(name) ? this.#heading.lookup(name) : undefined
    const unset = this.#heading ? UNKNOWN : known('')
    const fallback = isPlatformArg(name) ? UNKNOWN : (own ?? inherited ?? this.#args.get(name) ?? unset)
    this.#args.set(name, this.#given.buildArgs.get(name) ?? fallback)
  }
}
