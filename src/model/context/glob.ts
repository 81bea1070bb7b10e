import { type Matcher, wildcard } from '../../common/wildcard.js'

export const isGlob = (path: string): boolean => /[*?[]/.test(path)

/** Matches one name. It errs towards a match: from a class or an escape on, and for "?", it takes anything. */
export function segmentMatcher(segment: string): Matcher {
  if (!isGlob(segment)) return (name) => name === segment
  const pattern = segment.replace(/[[\\].*/s, '*')
  // Made when first needed: few paths reach the later segments of a pattern.
  let loose: Matcher | undefined
  let exact: Matcher | undefined
  return (name) => {
    // Here "?" is a character, and in `wildcard` a byte.
    if (/[^\0-\x7f]/.test(name)) {
      loose ??= wildcard(pattern.replaceAll('?', '?*'))
      return loose(name)
    }
    exact ??= wildcard(pattern)
    return exact(name)
  }
}
