// What ARG, ENV and the manifest make of each variable.
import { type Instruction, pairsOf } from './instruction.js'
import { expand, known, type Lookup, UNKNOWN, type Value } from './words.js'

/** What the manifest gives. */
export interface Given {
  buildArgs: ReadonlyMap<string, Value>
  /** The builder sets these after every FROM. */
  env: ReadonlyMap<string, Value>
}

export const isPlatformArg = (name: string): boolean => /^(TARGET|BUILD)(PLATFORM|OS|ARCH|VARIANT)$/.test(name)

/** A build argument of such a name needs no ARG. */
const PROXY_ARG = /^((HTTPS?|FTP|NO)_PROXY|(https?|ftp|no)_proxy)$/

export class Variables {
  readonly #given: Given
  /** Absent above the first FROM. */
  readonly #heading: Variables | undefined
  readonly #args = new Map<string, Value>()
  readonly #env = new Map<string, Value>()
  readonly #parent: Variables | undefined

  constructor(given: Given, heading?: Variables, parent?: Variables) {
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

  declares(name: string): boolean {
    return this.#args.has(name)
  }

  read(instruction: Instruction): void {
    // All of one line are expanded before any is set.
    if (instruction.keyword === 'ARG')
      for (const pair of instruction.args.map(({ text }) => expand(text, this.lookup))) this.#declare(pair)
    if (instruction.keyword !== 'ENV') return
    const pairs = pairsOf(instruction).map((pair) => pair.map((text) => expand(text, this.lookup)))
    for (const [name = UNKNOWN, value = UNKNOWN] of pairs) this.#env.set(name.text, value)
  }

  #inArgs(name: string): Value | undefined {
    return this.#args.get(name) ?? (PROXY_ARG.test(name) ? this.#given.buildArgs.get(name) : undefined)
  }

  #inEnv(name: string): Value | undefined {
    let value = this.#env.get(name) ?? this.#given.env.get(name)
    for (let stage = this.#parent; stage && !value; stage = stage.#parent) value = stage.#env.get(name)
    return value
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
