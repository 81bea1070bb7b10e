// What is known of a Source build's builder image.

import type { Path } from '../common/path.js'
import { imageConfigOf } from '../model/dockerfile/image-config.js'
import type { StreamUse } from '../platforms/openshift/image-streams.js'
import { streamUse } from '../platforms/openshift/image-streams.js'
import type { BuilderImage } from '../platforms/openshift/s2i/builder-image.js'
import { DESTINATION_LABEL } from '../platforms/openshift/s2i/builder-image.js'
import { SOURCE_STRATEGY } from '../platforms/openshift/s2i/dockerfile.js'
import {
  isOfficialHubImage,
  isRedHatBuilder,
  isStockStream,
  STOCK_NAMESPACE,
} from '../platforms/openshift/s2i/known-builders.js'
import type { ChainLink, Subject } from './subject.js'

export const BUILDER_FROM: Path = [...SOURCE_STRATEGY, 'from']
export const BUILDER_FIELDS = ['kind', 'name', 'namespace'].map((key) => [...BUILDER_FROM, key])

/** The BuildConfig that makes the builder image, where one among the neighbours does. */
export const builderLink = ({ chain }: Subject): ChainLink | undefined =>
  chain.find(({ path }) => path[2] === BUILDER_FROM[2])

/** The user and labels that the builder image gets from its Dockerfile. Those that are not known are left out. */
export function madeBuilder(subject: Subject): BuilderImage | undefined {
  const made = builderLink(subject)?.made()
  const config = made && imageConfigOf(made.dockerfile)
  return config && { user: config.user ?? '', labels: Object.fromEntries(config.labels) }
}

export const builderStream = ({ openshift, namespace }: Subject): StreamUse | undefined =>
  openshift?.strategy?.from &&
  streamUse({ role: 'from', path: BUILDER_FROM, value: openshift.strategy.from }, namespace)

/** The pull spec that the build names, or that its ImageStream imports. Undefined for an image that a neighbour makes. */
export function builderPullSpec(subject: Subject): string | undefined {
  const { build, neighbours, namespace } = subject
  if (builderLink(subject)) return undefined
  if (build?.baseImage?.isPullSpec) return build.baseImage.value
  const use = builderStream(subject)
  if (!use?.tag || !neighbours?.streams.isFoundFrom(namespace, use.stream, use.namespace)) return undefined
  const [image, ...others] = neighbours.streams.importsOf(use.stream, use.tag, use.namespace)
  return others.every((other) => other === image) ? image : undefined
}

/** Whether it is known where the builder image has S2I put the source and the scripts. */
export function isDestinationKnown(subject: Subject): boolean {
  if (BUILDER_FIELDS.some(subject.isUnknown)) return false
  const use = builderStream(subject)
  const isStock = use?.namespace === STOCK_NAMESPACE && isStockStream(use.stream) && !builderLink(subject)
  const image = builderPullSpec(subject) ?? ''
  return (
    isStock ||
    isRedHatBuilder(image) ||
    isOfficialHubImage(image) ||
    Boolean(madeBuilder(subject)?.labels[DESTINATION_LABEL])
  )
}
