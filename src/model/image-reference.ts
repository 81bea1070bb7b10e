/** An image reference, taken apart as buildah does. */
export interface ImageReference {
  /** As written; absent in a short name. */
  host: string | undefined
  repository: string
  tag: string | undefined
  digest: string | undefined
}

const LONGEST_REFERENCE = 600
const LONGEST_NAME = 255
// Upstream's separator may be empty, which means the same but backtracks without end in JavaScript.
const COMPONENT = /^[a-z0-9]+(?:(?:\.|__?|-+)[a-z0-9]+)*$/
const HOST = /^[a-z0-9]+(?:(?:\.|-+)[a-z0-9]+)*(?::\d+)?$/i
const TAG = /^\w[\w.-]{0,127}$/
const DIGEST = /^sha(?:256:[0-9a-fA-F]{64}|384:[0-9a-fA-F]{96}|512:[0-9a-fA-F]{128})$/

function split(text: string): { segments: string[]; tag: string | undefined; digest: string | undefined } | undefined {
  if (text.length > LONGEST_REFERENCE) return undefined
  const at = text.indexOf('@')
  const tagged = at < 0 ? text : text.slice(0, at)
  const digest = at < 0 ? undefined : text.slice(at + 1)
  const colon = tagged.lastIndexOf(':')
  const tag = colon > tagged.lastIndexOf('/') ? tagged.slice(colon + 1) : undefined
  const name = tag === undefined ? tagged : tagged.slice(0, colon)
  const segments = name.split('/')
  const sound =
    name.length <= LONGEST_NAME &&
    (digest === undefined || DIGEST.test(digest)) &&
    (tag === undefined || TAG.test(tag)) &&
    segments.every((part, index) => COMPONENT.test(part) || (index === 0 && segments.length > 1 && HOST.test(part)))
  return sound ? { segments, tag, digest } : undefined
}

/** Whether OpenShift's API takes the text as the name of a DockerImage. */
export const isPullSpec = (text: string): boolean => split(text) !== undefined

export function parseReference(text: string): ImageReference | undefined {
  const parts = split(text)
  if (!parts || /^[0-9a-f]{64}$/.test(text)) return undefined
  const { segments, tag, digest } = parts
  const [first = ''] = segments
  const host = segments.length > 1 && (/[.:]/.test(first) || first.toLowerCase() === 'localhost') ? first : undefined
  const repository = segments.slice(host ? 1 : 0).join('/')
  if (/[A-Z]/.test(repository) || (digest && /[A-Z]/.test(digest))) return undefined
  const reference = { host, repository, tag, digest }
  // Only a long name can outgrow the limit once it is written in full.
  return text.length < LONGEST_NAME / 2 || repositoryOf(reference).length <= LONGEST_NAME ? reference : undefined
}

/** `host/repository`, with the host in lowercase. A short name is placed in `defaultHost`. */
export function repositoryOf({ host, repository }: ImageReference, defaultHost = 'docker.io'): string {
  const written = (host ?? defaultHost).toLowerCase()
  const registry = written === 'index.docker.io' ? 'docker.io' : written
  return `${registry}/${registry === 'docker.io' && !repository.includes('/') ? 'library/' : ''}${repository}`
}

/** The full form, in which buildah matches a source policy. It adds no `:latest`. */
export function normalised(reference: ImageReference): string {
  const { tag, digest } = reference
  return `${repositoryOf(reference)}${tag ? `:${tag}` : ''}${digest ? `@${digest}` : ''}`
}
