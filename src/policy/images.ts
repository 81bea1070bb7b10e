// What the source policy makes of each image that a build pulls.
import type { DecodedBuild } from '../build/build.js'
import { type ImageReference, parseReference } from '../build/image-reference.js'
import { type ImageUse, imageUses } from '../build/image-uses.js'
import type { Settings } from './policy.js'
import { type SourceMatch, withoutTransport } from './source-policy.js'

export interface JudgedImage extends ImageUse {
  match: SourceMatch | undefined
  /** The image that a CONVERT rule puts in its place. */
  target: string | undefined
  /** What the build will pull, after any conversion; absent where that is unknown, or is in no registry. */
  pulled: ImageReference | undefined
}

const LOCAL_TRANSPORT = /^(docker-daemon|docker-archive|oci-archive|oci|dir|atomic|containers-storage):/

const inRegistry = (text: string | undefined): ImageReference | undefined =>
  text === undefined || LOCAL_TRANSPORT.test(text) ? undefined : parseReference(withoutTransport(text))

export const hasImagePolicy = ({ sourcePolicy, allowedRegistries, blockedRegistries }: Settings): boolean =>
  Boolean(sourcePolicy || allowedRegistries?.length || blockedRegistries?.length)

export function judgeImages(build: DecodedBuild, settings: Settings, checkedOut?: string): JudgedImage[] {
  if (!hasImagePolicy(settings)) return []
  const { sourcePolicy } = settings
  return imageUses(build, checkedOut).map((use) => {
    const { reference, isRewritable } = use
    let match = reference ? sourcePolicy?.match(reference) : undefined
    // A Build that names a target may be converted already. buildah checks no target, so that one is final.
    const isFinal = build.kind === 'Build' || match?.action === 'CONVERT'
    if (match && isFinal && reference && sourcePolicy?.isTarget(reference)) match = undefined
    const target =
      isRewritable && match?.target && inRegistry(match.target) ? withoutTransport(match.target) : undefined
    return { match, target, pulled: inRegistry(target ?? reference), ...use }
  })
}
