// Regular expressions as CEL defines them: RE2, whose time is linear in the text.
import type { Environment } from '@marcbachmann/cel-js'
import type { RE2JS } from 're2js'
import type { Meter } from './meter.js'

const MOST_REPEATS = 1000
/** A range whose case is ignored is folded one character at a time, and about this many have a case. */
const FOLDED_CHARACTERS = 125_000

const count = (pattern: string, part: RegExp): number => pattern.match(part)?.length ?? 0

/** At most how many instructions a pattern compiles to, to within a small factor. */
function programSize(pattern: string): number {
  let [size, copies] = [pattern.length, 1]
  for (const [, group, least, most] of pattern.matchAll(/(\)|\\E)?\{(\d+)(?:,(\d*))?\}/g)) {
    const repeats = Math.min(Number(most || least) || 1, MOST_REPEATS)
    if (group) copies = Math.min(copies * repeats, MOST_REPEATS)
    else size += repeats
  }
  return size * copies
}

/** Compiling cannot be interrupted, so it is paid for beforehand, from the pattern's text. */
function costToCompile(pattern: string): number {
  const unicodeClasses = count(pattern, /\\p/gi)
  const ignoresCase = /\(\?[a-zA-Z]{0,8}(i|[a-zA-Z]{8})/.test(pattern)
  const folding = ignoresCase ? 300 * pattern.length + FOLDED_CHARACTERS * count(pattern, /-(\\x\{|[^\0-\xff])/g) : 0
  const perInstruction = unicodeClasses > 0 ? 600 : 50
  return 1000 + 200 * pattern.length + 10_000 * unicodeClasses + folding + perInstruction * programSize(pattern)
}

export class Patterns {
  readonly #library: () => typeof import('re2js')
  readonly #meter: Meter
  readonly #constants = new Map<string, RE2JS>()
  readonly #computedInThisRun = new Map<string, RE2JS>()

  constructor(library: () => typeof import('re2js'), meter: Meter) {
    this.#library = library
    this.#meter = meter
  }

  /** Compiles a pattern that the policy spells out. Throws if it is none. */
  prepare(pattern: string): void {
    this.#constants.set(pattern, this.#library().RE2JS.compile(pattern))
  }

  /** Called after each expression, so that no cost depends on an earlier object. */
  forgetComputed(): void {
    if (this.#computedInThisRun.size > 0) this.#computedInThisRun.clear()
  }

  register(environment: Environment): void {
    const first = (text: string, pattern: string): string => {
      const matcher = this.#paidFor(text, pattern).matcher(text)
      return (matcher.find() && matcher.group()) || ''
    }
    // Not `test`: it builds an automaton, at a cost in time and memory that the size of the program does not bound.
    environment
      .registerFunction('string._matches(string): bool', (text: string, pattern: string) =>
        this.#paidFor(text, pattern).matcher(text).find(),
      )
      .registerFunction('string.find(string): string', first)
  }

  #paidFor(text: string, pattern: string): RE2JS {
    const compiled = this.#constants.get(pattern) ?? this.#computed(pattern)
    this.#meter.spend(20 + (text.length * compiled.programSize()) / 4)
    return compiled
  }

  #computed(pattern: string): RE2JS {
    this.#meter.spend(pattern.length)
    const known = this.#computedInThisRun.get(pattern)
    if (known) return known
    this.#meter.spend(costToCompile(pattern))
    const compiled = this.#library().RE2JS.compile(pattern)
    this.#computedInThisRun.set(pattern, compiled)
    return compiled
  }
}
