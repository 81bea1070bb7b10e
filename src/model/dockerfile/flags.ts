// The values of COPY's --from and RUN's --mount. buildah expands a flag whole, so a variable may hold any part of it.
import type { Part, Step } from './steps.js'
import { HIDDEN, type Value } from './words.js'

/** Expands a word in each way that some version does, the newest way first. */
export type Readings = (text: string) => Value[]

/** A word that may name an image, and what it comes to. */
export interface FlagValue {
  part: Part
  values: Value[]
}

export interface Mount {
  part: Part
  /** By their keys in lowercase. Undefined for a value that is not known. */
  options: Map<string, string | undefined>
  sources: FlagValue[]
}

const after = ({ word, text, offset }: Part, length: number): Part => ({
  word,
  text: text.slice(length),
  offset: offset + length,
})

const without = (prefix: string, value: Value): Value => ({ ...value, text: value.text.slice(prefix.length) })

/** A part that names no place in the file, so that nothing rewrites it. */
const unplaced = (part: Part): Part => ({ ...part, offset: Number.POSITIVE_INFINITY })

const flagsOf = ({ flags }: Step, prefix: string): Part[] =>
  flags
    .filter(({ text }) => text.startsWith(prefix) || /^--[\w-]*[$"'\\]/.test(text))
    .map((word) => ({ word, text: word.text, offset: 0 }))

function sourcesIn(part: Part, prefix: string, values: Value[]): FlagValue[] {
  const found = values.flatMap((value) => {
    if (value.text.toLowerCase().startsWith(prefix)) return [without(prefix, value)]
    return !value.isKnown && prefix.startsWith(value.text) ? [HIDDEN] : []
  })
  if (found.length === 0) return []
  return [
    { part: part.text.toLowerCase().startsWith(prefix) ? after(part, prefix.length) : unplaced(part), values: found },
  ]
}

export const copySources = (step: Step, read: Readings): FlagValue[] =>
  flagsOf(step, '--from=').flatMap((flag) => sourcesIn(flag, '--from=', read(flag.text)))

/** The options that one written option comes to. Only the last can be unknown. */
function optionsIn(value: Value): Value[] {
  const texts = value.text.split(',')
  return texts.map((text, index) => (index === texts.length - 1 ? { ...value, text } : { text, isKnown: true }))
}

function mountOf(flag: Part, read: Readings): Mount {
  const mount: Mount = { part: flag, options: new Map(), sources: [] }
  let { offset } = flag
  for (const text of flag.text.split(',')) {
    const part = { word: flag.word, text, offset }
    offset += text.length + 1
    const isFirst = part.offset === 0
    const values = read(text).map((value) => (isFirst ? without('--mount=', value) : value))
    const option = isFirst ? after(part, '--mount='.length) : part
    const readings = values.map(optionsIn)
    for (const { text, isKnown } of readings[0] ?? []) {
      const [key = ''] = text.split('=', 1)
      mount.options.set(key.toLowerCase(), isKnown ? text.slice(key.length + 1) : undefined)
    }
    const isPlain = readings.every(({ length }) => length === 1) && (!isFirst || text.startsWith('--mount='))
    const sources = sourcesIn(isPlain ? option : unplaced(part), 'from=', readings.flat())
    const mayHideOne = sources.length === 0 && values.some(({ isHidden }) => isHidden)
    mount.sources.push(...(mayHideOne ? [{ part: unplaced(option), values: [HIDDEN] }] : sources))
  }
  return mount
}

export const mountsOf = (step: Step, read: Readings): Mount[] =>
  flagsOf(step, '--mount=').map((flag) => mountOf(flag, read))
