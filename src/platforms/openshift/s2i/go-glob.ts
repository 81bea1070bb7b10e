// Go's filepath.Match for one name of a path, which is how S2I reads .s2iignore.

type Token = '*' | ((character: string) => boolean)

/** A star, a question mark, a class, or one character, perhaps escaped. */
const TOKEN = /\*+|\?|\[\^?(?:(?:\\.|[^\\\]-])(?:-(?:\\.|[^\\\]-]))?)+\]|\\.|[^[\\]/suy
const RANGE = /\\?(.)(?:-\\?(.))?/gsu

const codeOf = (character: string): number => character.codePointAt(0) ?? 0

function tokenOf(text: string): Token {
  if (text.startsWith('*')) return '*'
  if (text === '?') return () => true
  if (!text.startsWith('[')) return (character) => character === text.replace(/^\\/, '')
  const isNegated = text[1] === '^'
  const ranges = [...text.slice(isNegated ? 2 : 1, -1).matchAll(RANGE)]
  return (character) =>
    isNegated !==
    ranges.some(([, low = '', high = low]) => codeOf(low) <= codeOf(character) && codeOf(character) <= codeOf(high))
}

function matches(tokens: Token[], name: string[]): boolean {
  let [next, index, afterStar, starEnd] = [0, 0, -1, 0]
  while (index < name.length) {
    const token = tokens[next]
    if (token === '*') [afterStar, starEnd] = [++next, index]
    else if (token?.(name[index] ?? '')) [next, index] = [next + 1, index + 1]
    else if (afterStar < 0) return false
    else [next, index] = [afterStar, ++starEnd]
  }
  return tokens.slice(next).every((token) => token === '*')
}

/** Undefined for a pattern that Go calls malformed. */
export function goGlob(pattern: string): ((name: string) => boolean) | undefined {
  if (!/[*?[\\]/.test(pattern)) return (name) => name === pattern
  const tokens: Token[] = []
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < pattern.length; ) {
    const text = TOKEN.exec(pattern)?.[0]
    if (text === undefined) return undefined
    tokens.push(tokenOf(text))
  }
  return (name) => matches(tokens, [...name])
}
