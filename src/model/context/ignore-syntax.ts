// The patterns of an ignore file that buildah refuses. It makes a regular expression of each, and escapes only "." and "$".

import { createRequire } from 'node:module'

const load = createRequire(import.meta.url)
let library: typeof import('re2js') | undefined

const LONGEST_PATTERN = 255
const MOST_COMPILED = 200
const PLAIN_CLASS = /\[(\w+|0-9|a-z|A-Z)\]/g
const MEANS_MORE = /[[\]\\()+{]/

function expressionOf(pattern: string): string {
  return pattern.replace(/\\.|\*\*\/?|[*?.$]/gs, (token: string, offset: number) => {
    if (token.startsWith('**')) return offset + token.length === pattern.length ? '.*' : '(.*/)?'
    if (token === '*') return '[^/]*'
    return token === '?' ? '[^/]' : token.length === 1 ? `\\${token}` : token
  })
}

function compiles(pattern: string): boolean {
  library ??= load('re2js')
  try {
    library?.RE2JS.compile(`^${expressionOf(pattern)}(/.*)?$`)
    return true
  } catch {
    return false
  }
}

export interface BadPattern {
  pattern: string
  /** Where its line starts. */
  offset: number
}

export function badPatternsIn(text: string): BadPattern[] {
  const found: BadPattern[] = []
  let room = MOST_COMPILED
  for (const { 0: line, index: offset } of text.matchAll(/^[^#\r\n][^\r\n]*/gm)) {
    const pattern = line.trim()
    // buildah cleans the path first, and ".." could take a bad name out of it.
    const mayBeBad =
      pattern.length <= LONGEST_PATTERN && !pattern.includes('/..') && MEANS_MORE.test(pattern.replace(PLAIN_CLASS, ''))
    const isBad = mayBeBad && room-- > 0 && (/(?<!\\)\\$/.test(pattern) || !compiles(pattern.replace(/^!?\/*/, '')))
    if (isBad || /^!\/*$/.test(pattern)) found.push({ pattern, offset })
  }
  return found
}
