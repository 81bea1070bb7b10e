// Entries that load and can never match. Each function says why, or nothing.

import { quote } from '../common/text.js'
import { parseReference } from '../model/image-reference.js'
import { fullNameOf, partialImage } from './partial-image.js'
import { IMAGE_SCHEME, type SourceRule } from './source-policy.js'

/** Whether the text is `host[:port][/path]` or `*.domain`. */
export function isScope(scope: string): boolean {
  if (scope.startsWith('*.')) return !/[:/]/.test(scope) && isScope(`x${scope.slice(1)}`)
  return parseReference(`${scope}/x`)?.host !== undefined
}

export function whyDeadScope(entry: string): string | undefined {
  if (/^[a-z][\w-]*:\d{1,2}$/.test(entry) && !entry.startsWith('localhost:'))
    return `it is read as a host and a port; for an image, write docker.io/library/${entry.replace(/:.*/, '')}`
  if (isScope(entry)) return undefined
  const address = entry.replace(/^[a-z][\w-]*:\/\//i, '').replace(/\/$/, '')
  if (address.length + 1 < entry.length && isScope(address))
    return `a registry has no scheme, so write ${quote(address)}`
  const name = address.replace(/@.*/s, '').replace(/:[^/:]*$/, '')
  if (name === address || !isScope(name)) return undefined
  return `the lists know no tag or digest: ${quote(name)} covers them all, and a source policy can name one`
}

export const whyDeadSecret = (pattern: string): string | undefined =>
  /[^-a-z0-9.*?]/.test(pattern) ? 'the name of a Secret has only lowercase letters, digits, "-" and "."' : undefined

export const whyDeadNamespace = (pattern: string): string | undefined =>
  /[^-a-z0-9*?]/.test(pattern) ? 'the name of a namespace has only lowercase letters, digits and "-"' : undefined

export const whyDeadDriver = (driver: string): string | undefined =>
  /[*?]/.test(driver) ? 'drivers are named in full, with no wildcard' : undefined

export function whyDeadIdentifier(identifier: string, matchType: SourceRule['matchType']): string | undefined {
  const [head = ''] = identifier.split(/[*?]/, 1)
  const isWild = head !== identifier
  if (isWild && matchType === 'EXACT') return 'EXACT takes "*" and "?" literally: write WILDCARD'
  if (isWild && IMAGE_SCHEME.startsWith(head)) return undefined
  if (!head.startsWith(IMAGE_SCHEME))
    return `only images are checked, as ${IMAGE_SCHEME}HOST/NAME (BuildKit checks git and http too)`
  const name = head.slice(IMAGE_SCHEME.length)
  if (name.includes('://')) return `write the host right after ${IMAGE_SCHEME}, with no other scheme`
  const inFull = `write the image in full, as in ${IMAGE_SCHEME}docker.io/library/node:20`
  const image = isWild ? partialImage(name, name) : parseReference(name)
  if (!image) return isWild && !name.includes('/') ? undefined : inFull
  // Before a wildcard, the colon of a lone word may start a port.
  if (isWild && /^([^/]*\.[^/]*|localhost):\d*$/.test(name)) return undefined
  return image.host && name.slice(image.host.length).startsWith(fullNameOf(image).replace(/^[^/]*/, ''))
    ? undefined
    : inFull
}
