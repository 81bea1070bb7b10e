// What the source policy makes of each image that a build pulls.

import type { BuildDescription } from '../model/description.js'
import { type ImageReference, parseReference } from '../model/image-reference.js'
import { type ImageUse, imageUses } from '../model/image-uses.js'
import type { Sources } from '../model/sources.js'
import { type PartialImage, partialImage } from './partial-image.js'
import type { Settings } from './policy.js'
import { type SourceMatch, type SourcePolicy, strictestMatch, withoutTransport } from './source-policy.js'

export interface JudgedImage extends ImageUse {
  match: SourceMatch | undefined
  /** The image that a CONVERT rule puts in its place. */
  target: string | undefined
  /** What the build will pull, after any conversion; absent where that is unknown, or is in no registry. */
  pulled: ImageReference | undefined
  /** What the start of an unresolved reference tells. */
  partial: PartialImage | undefined
}

const LOCAL_TRANSPORT = /^(docker-daemon|docker-archive|oci-archive|oci|dir|atomic|containers-storage):/

const inRegistry = (text: string | undefined): ImageReference | undefined =>
  text === undefined || LOCAL_TRANSPORT.test(text) ? undefined : parseReference(withoutTransport(text))

export const hasImagePolicy = ({ sourcePolicies, allowedRegistries, blockedRegistries }: Settings): boolean =>
  Boolean(sourcePolicies.length || allowedRegistries || blockedRegistries?.length)

function matchIn(policy: SourcePolicy, reference: string, { isDefinition }: BuildDescription): SourceMatch | undefined {
  const match = policy.match(reference)
  // A Build that names a target may be converted already. buildah checks no target, so that one is final.
  const isFinal = !isDefinition || match?.action === 'CONVERT'
  return match && isFinal && policy.isTarget(reference) ? undefined : match
}

function judgeImage(use: ImageUse, build: BuildDescription, { sourcePolicies }: Settings): JudgedImage {
  const { reference, written, knownPrefix = '', isRewritable } = use
  const isPartial = reference === undefined && !LOCAL_TRANSPORT.test(knownPrefix)
  const partial = isPartial ? partialImage(withoutTransport(knownPrefix), withoutTransport(written)) : undefined
  const match = strictestMatch(
    sourcePolicies.map((policy) =>
      reference ? matchIn(policy, reference, build) : partial && policy.denialOf(partial),
    ),
  )
  const target = isRewritable && match?.target && inRegistry(match.target) ? withoutTransport(match.target) : undefined
  return Object.assign(use, { match, target, partial, pulled: inRegistry(target ?? reference) })
}

export function judgeImages(build: BuildDescription, settings: Settings, sources: Sources): JudgedImage[] {
  if (!hasImagePolicy(settings) && settings.houseRules.length === 0) return []
  return imageUses(build, sources).map((use) => judgeImage(use, build, settings))
}
