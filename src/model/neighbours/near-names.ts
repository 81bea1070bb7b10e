// Finds a name one typing error away from another, in time that does not grow with the number of names.
import { copied } from '../../common/text.js'

const FEWEST_LETTERS = 3
const LONGEST_NAME = 253
/** Digits and lone letters tell siblings apart, as in node18 and node20, or zone-a and zone-b. */
const MARKS = /\d+|(?<![a-z])[a-z](?![a-z])/g

/** Two names are near if they share one of these: their letters, whole or less one, beside their marks. */
function outlinesOf(name: string): Set<string> {
  const marks = name.match(MARKS)?.join() ?? ''
  const letters = name.replace(MARKS, '').replace(/[^a-z]/g, '')
  if (letters.length < FEWEST_LETTERS || name.length > LONGEST_NAME) return new Set()
  const shorter = letters.length > FEWEST_LETTERS ? [...letters] : []
  const outlines = [letters, ...shorter.map((_, index) => letters.slice(0, index) + letters.slice(index + 1))]
  return new Set(outlines.map((outline) => `${marks} ${outline}`))
}

/** Names under keys that are derived from them. */
class NameIndex {
  /** Enough for a suggestion, and it bounds the cost of a look-up. */
  static readonly #MOST_PER_KEY = 8
  readonly #names = new Map<string, string[]>()

  add(name: string, keys: Iterable<string>): void {
    for (const key of keys) {
      const names = this.#names.get(key)
      if (!names) this.#names.set(key, [name])
      else if (names.length < NameIndex.#MOST_PER_KEY) names.push(name)
    }
  }

  find(keys: Iterable<string>): string[] {
    return [...keys].flatMap((key) => this.#names.get(key) ?? [])
  }
}

/** The name less its first or its last word. */
function stemsOf(name: string): string[] {
  const [first, last] = [name.indexOf('-'), name.lastIndexOf('-')]
  return first < 0 ? [] : [name.slice(0, last), name.slice(first + 1)]
}

export class NearNames {
  readonly #names = new Set<string>()
  readonly #byOutline = new NameIndex()
  readonly #byStem = new NameIndex()
  /** Many builds name the same absent builder or Secret. */
  readonly #answers = new Map<string, string[]>()

  constructor(names: Iterable<string>) {
    for (const name of names) this.add(name)
  }

  add(name: string): void {
    if (this.#names.has(name)) return
    this.#names.add(name)
    this.#answers.clear()
    this.#byOutline.add(name, outlinesOf(name))
    this.#byStem.add(name, stemsOf(name))
  }

  /** With a letter lost, added, changed or moved, or with other separators. */
  misspelt(name: string): string[] {
    if (this.#names.size === 0) return []
    const known = this.#answers.get(name)
    const near = known ?? this.#byOutline.find(outlinesOf(name))
    if (!known) this.#answers.set(copied(name), near)
    return near
  }

  /** With one word more or less at an end. */
  reworded(name: string): string[] {
    return [...stemsOf(name).filter((stem) => this.#names.has(stem)), ...this.#byStem.find([name])]
  }
}
