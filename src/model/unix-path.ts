import { posix } from 'node:path'

const UNCLEAN = /\/\/|(^|\/)\.\.?(\/|$)|.\/$|^$/s

/** Go's `path.Clean`. */
export function cleanPath(path: string): string {
  if (!UNCLEAN.test(path)) return path
  const segments: string[] = []
  const absolute = posix.isAbsolute(path)
  for (const segment of path.split('/')) {
    if (segment === '' || segment === '.') continue
    if (segment !== '..') segments.push(segment)
    else if (segments.length > 0 && segments.at(-1) !== '..') segments.pop()
    else if (!absolute) segments.push(segment)
  }
  return absolute ? `/${segments.join('/')}` : segments.join('/') || '.'
}

/** Whether the clean path `inner` lies below the clean path `outer`. */
export const isBelow = (inner: string, outer: string): boolean =>
  inner.length > outer.length && inner.startsWith(outer) && (outer === '/' || inner[outer.length] === '/')

export const isAtOrBelow = (inner: string, outer: string): boolean => inner === outer || isBelow(inner, outer)

/** Whether one of two clean paths is, or lies below, the other. */
export const overlaps = (one: string, other: string): boolean => isAtOrBelow(one, other) || isBelow(other, one)
