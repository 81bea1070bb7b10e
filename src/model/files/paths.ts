// Paths in a stage. One starts at "/", or at a folder that only the base image knows, as "$HOME/.npmrc" does.

import { isGlob, segmentMatcher } from '../context/glob.js'
import { isOverlong } from '../limits.js'
import { cleanPath, isAtOrBelow } from '../unix-path.js'

export const HOME = '$HOME'
/** The base image's WORKDIR. */
export const BASE_WORKDIR = '$PWD'

export const isAbsolute = (path: string): boolean => path.startsWith('/')
export const rootOf = (path: string): string => (isAbsolute(path) ? '/' : (path.split('/', 1)[0] ?? ''))
export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)
export const folderOf = (path: string): string => (path.includes('/') ? path.replace(/\/[^/]*$/, '') || '/' : path)
export const inFolder = (folder: string, rest: string): string =>
  rest === '' ? folder : `${folder === '/' ? '' : folder}/${rest}`

/** What follows `folder` in a path that lies at or below it. */
export const restOf = (path: string, folder: string): string | undefined =>
  isAtOrBelow(path, folder) ? path.slice(folder === '/' ? 1 : folder.length + 1) : undefined

/** A path that already has its root, cleaned. Undefined where it is too long, or ".." leaves an unknown root. */
export function cleaned(path: string): string | undefined {
  const clean = isOverlong(path) ? undefined : cleanPath(path)
  return clean !== undefined && rootOf(clean) === rootOf(path) ? clean : undefined
}

export const resolved = (text: string, folder: string): string | undefined =>
  cleaned(isAbsolute(text) ? text : inFolder(folder, text))

/** A path as a message shows it. */
export const shownPath = (path: string): string =>
  path.replace(/^(\$\w+)#\d+/, '$1').replace(/^\$(HOME|PWD)(?=\/|$)/, (root) => (root === HOME ? '~' : '.'))

/** For a path at or below a match of the pattern, that match. In a shell, "*" does not match a leading dot. */
export function patternMatcher(pattern: string, skipsDotFiles = false): (path: string) => string | undefined {
  if (!isGlob(pattern)) return (path) => (isAtOrBelow(path, pattern) ? pattern : undefined)
  const matchers = pattern.split('/').map((segment) => {
    const matches = segmentMatcher(segment)
    return skipsDotFiles && /^[*?]/.test(segment) ? (name: string) => !name.startsWith('.') && matches(name) : matches
  })
  return (path) => {
    const names = path.split('/', matchers.length)
    const isMatch = names.length === matchers.length && matchers.every((matches, index) => matches(names[index] ?? ''))
    return isMatch ? names.join('/') : undefined
  }
}
