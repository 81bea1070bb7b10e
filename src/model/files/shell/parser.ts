// The shell parser, which is loaded only when a script has to be read.

import { createRequire } from 'node:module'
import type { ParsedScript } from 'unbash'

const load = createRequire(import.meta.url)
let library: typeof import('unbash') | undefined

/** The parser reads the text again at each level of these, so its time is at most their number times the length. */
const OPENER = /[$<>=@?*+!]\(|\(\(|\$\[|\$\{(?!\w{1,99}\})|<<|`/g
const MOST_OPENERS = 100
/** About a tenth of a second of the parser's slowest work. A RUN of 3,000 characters with 20 "$(" costs 63,000. */
const MOST_COST = 400_000
const LEAST_COST = 300
/** So that about a hundred scripts with a syntax error are read. */
const COST_OF_FAULT = 4000

/** Parses the scripts of one build, within one limit on the work. */
export class ShellParser {
  #room = MOST_COST
  /** Whether a script was left unread. */
  isExhausted = false

  /** Undefined for a script beyond the limit. */
  parse(script: string): ParsedScript | undefined {
    const openers = script.match(OPENER)?.length ?? 0
    const cost = Math.max(script.length * (1 + openers), LEAST_COST)
    if (openers > MOST_OPENERS || cost > this.#room) {
      this.isExhausted = true
      return undefined
    }
    this.#room -= cost
    library ??= load('unbash')
    const parsed = this.withinStack(() => library?.parse(script))
    if (parsed?.errors?.length) this.#room -= COST_OF_FAULT
    return parsed
  }

  /** The parser recurses without a limit on functions within functions, and parses a "$(...)" only when it is first read. */
  withinStack<T>(read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      this.isExhausted = true
      return undefined
    }
  }
}

/** Within these, quotes and operators follow other rules, and the shells differ. */
const NESTING = /`|<<|\(\(|\$[('[]|\$\{(?!\w{1,200}\})/
const QUOTED = /\\.|'[^']*'|"(?:\\.|[^"\\])*"|(["'#]).*/gs

/** Whether a script could have an open quote or end in an operator. Most cannot, and then the parser is not loaded. */
const mayBeCutShort = (script: string): boolean =>
  /[&|]/.test(script.trimEnd().slice(-1)) || [...script.matchAll(QUOTED)].some(([, open]) => open)

/** Why no shell can parse the script, if that is plain: a quote that is not closed, or the operator that it ends with. */
export function syntaxFaultOf(script: string, parser: ShellParser): string | undefined {
  if (NESTING.test(script) || !mayBeCutShort(script)) return undefined
  const errors = parser.parse(script)?.errors ?? []
  if (errors.some(({ message }) => /^unterminated (single|double) quote/.test(message))) return 'quote'
  const [error, another] = errors
  const isAtEnd = error && !another && /^\s*(#|$)/.test(script.slice(error.pos))
  return isAtEnd ? /^expected command after '(&&|\|\||\|)'/.exec(error.message)?.[1] : undefined
}
