// Kubernetes' and OpenShift's grammars for names. Each bounds the length first, or has no repeated group.

const SUBDOMAIN = /^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/
const NAME_PART = /^[A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?$/

export const SUBDOMAIN_FORM = 'at most 253 lowercase letters, digits, "-" and ".", with a letter or digit at each end'
export const LABEL_FORM = 'at most 63 lowercase letters, digits and "-", with a letter or digit at each end'
export const LABEL_VALUE_FORM = 'at most 63 letters, digits, "-", "_" and ".", with a letter or digit at each end'

export const isSubdomain = (name: string): boolean => name.length <= 253 && SUBDOMAIN.test(name)

export const isLabelValue = (value: string): boolean => value === '' || NAME_PART.test(value)

export function isQualifiedName(name: string): boolean {
  const slash = name.indexOf('/')
  return NAME_PART.test(name.slice(slash + 1)) && (slash < 0 || isSubdomain(name.slice(0, slash)))
}

export const isEnvName = (name: string): boolean =>
  /^[-._a-zA-Z][-.\w]*$/.test(name) && name !== '.' && !name.startsWith('..')

export const isDataKey = (key: string): boolean => /^[-.\w]{1,253}$/.test(key) && key !== '.' && !key.startsWith('..')

export const isStreamName = (name: string): boolean =>
  /^[a-z0-9][a-z0-9._-]*$/.test(name) && !/[._-]([._-]|$)/.test(name)

function fnv1a(text: string): string {
  let hash = 0x811c9dc5
  for (const byte of Buffer.from(text)) hash = Math.imul(hash ^ byte, 0x01000193)
  return (hash >>> 0).toString(16).padStart(8, '0')
}

/** The build controller's `<base>-<suffix>`, cut and hashed to fit 63 characters. */
export function suffixedName(base: string, suffix: string): string {
  if (base.length + suffix.length < 63) return `${base}-${suffix}`
  return `${base.slice(0, 53 - suffix.length)}-${fnv1a(base)}-${suffix}`
}
