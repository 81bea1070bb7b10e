// What the start of an unresolved reference still tells: `evil.example/x:$TAG` has a registry and a repository.
import { type ImageReference, parseReference, repositoryOf } from '../model/image-reference.js'

/** A repository, or with `isFolder` the path that it lies somewhere below, which may be empty. */
export interface ImageName extends Pick<ImageReference, 'host' | 'repository'> {
  isFolder?: boolean
}

export interface PartialImage extends ImageName {
  /** What is known to follow the repository or the folder. */
  rest: string
}

/** `prefix` is `written`, expanded up to its first unknown part. */
export function partialImage(prefix: string, written: string): PartialImage | undefined {
  const slash = prefix.lastIndexOf('/')
  const mark = prefix.slice(slash + 1).search(/[:@]/)
  // In `host:$PORT/x` the colon starts no tag.
  if (mark >= 0 && (slash >= 0 || !written.includes('/'))) {
    const end = slash + 1 + mark
    const reference = parseReference(prefix.slice(0, end))
    return reference && { host: reference.host, repository: reference.repository, rest: prefix.slice(end) }
  }
  const below = slash > 0 ? parseReference(`${prefix.slice(0, slash)}/x`) : undefined
  return (
    below && { host: below.host, repository: below.repository.slice(0, -2), isFolder: true, rest: prefix.slice(slash) }
  )
}

/** `host/repository`. A short name is placed in `defaultHost`. */
export function fullNameOf({ host, repository, isFolder }: ImageName, defaultHost?: string): string {
  const nameOf = (path: string): string =>
    repositoryOf({ host, repository: path, tag: undefined, digest: undefined }, defaultHost)
  // Docker Hub adds `library/` to a lone name, which a folder is not.
  return isFolder ? nameOf(`${repository && `${repository}/`}x/x`).slice(0, -4) : nameOf(repository)
}
