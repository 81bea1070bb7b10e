// String functions with Kubernetes' answers. The library's count UTF-16 units, and go by JavaScript's idea of a letter
// and of white space. They cannot be replaced under their names, so `metered` calls these instead.
import type { Environment } from '@marcbachmann/cel-js'
import { BadArgument } from './functions.js'
import type { Meter } from './meter.js'

const SURROGATE = /[\ud800-\udfff]/
const SPACE = /\p{White_Space}/u

/** Indexed by code point. Most texts are so already. */
const characters = (text: string): string | string[] => (SURROGATE.test(text) ? [...text] : text)

function slice(all: string | string[], start: bigint, end = BigInt(all.length)): string {
  if (start < 0 || start > end || end > all.length) throw new BadArgument('index out of range')
  const part = all.slice(Number(start), Number(end))
  return typeof part === 'string' ? part : part.join('')
}

function search(text: string, part: string, from: bigint | undefined, method: 'indexOf' | 'lastIndexOf'): bigint {
  const all = characters(text)
  if (from !== undefined && !part) return from
  if (from !== undefined && from >= all.length) return -1n
  const offset = from === undefined ? undefined : slice(all, 0n, from).length
  const found = text[method](part, offset)
  return BigInt(found < 0 ? found : characters(text.slice(0, found)).length)
}

function trim(text: string): string {
  let [start, end] = [0, text.length]
  while (start < end && SPACE.test(text.charAt(start))) start++
  while (start < end && SPACE.test(text.charAt(end - 1))) end--
  return text.slice(start, end)
}

/** At most `most` parts, the last of which holds the rest. A negative number sets no limit. */
function limited(parts: string[], separator: string, most: bigint): string[] {
  if (most < 0 || parts.length <= most) return parts
  return most === 0n ? [] : [...parts.slice(0, Number(most) - 1), parts.slice(Number(most) - 1).join(separator)]
}

const split = (text: string, separator: string, most = -1n): string[] =>
  limited(separator ? text.split(separator) : [...text], separator, most)

export function registerStrings(environment: Environment, meter: Meter): void {
  const register = <Args extends unknown[]>(
    signatures: string[],
    work: (text: string, ...args: Args) => unknown,
  ): void => {
    for (const signature of signatures)
      environment.registerFunction(`string.${signature}`, (text: string, ...args: Args) => {
        if (SURROGATE.test(text)) meter.spend(text.length)
        return work(text, ...args)
      })
  }
  const recased = (text: string, letters: RegExp, method: 'toLowerCase' | 'toUpperCase'): string => {
    if (!/[^\0-\x7f]/.test(text)) return text[method]()
    meter.spend(text.length / 2)
    return text.replace(letters, (run) => run[method]())
  }
  register(['_lowerAscii(): string'], (text) => recased(text, /[A-Z]+/g, 'toLowerCase'))
  register(['_upperAscii(): string'], (text) => recased(text, /[a-z]+/g, 'toUpperCase'))
  register(['_trim(): string'], (text) => {
    const trimmed = trim(text)
    meter.spend((text.length - trimmed.length) / 2)
    return trimmed
  })
  for (const method of ['indexOf', 'lastIndexOf'] as const)
    register([`_${method}(string): int`, `_${method}(string, int): int`], (text, part: string, from?: bigint) =>
      search(text, part, from, method),
    )
  register(['_substring(int): string', '_substring(int, int): string'], (text, start: bigint, end?: bigint) =>
    slice(characters(text), start, end),
  )
  register(['charAt(int): string'], (text, index: bigint) => {
    const all = characters(text)
    return index === BigInt(all.length) ? '' : slice(all, index, index + 1n)
  })
  register(['_split(string): list<string>', '_split(string, int): list<string>'], split)
  register(
    ['replace(string, string): string', 'replace(string, string, int): string'],
    (text, old: string, replacement: string, most: bigint = -1n) => {
      meter.spend(((text.length + 1) * (8 + old.length + replacement.length)) / 8)
      const parts = old ? text.split(old) : ['', ...text, '']
      return limited(parts, old, most < 0 ? most : most + 1n).join(replacement)
    },
  )
}
