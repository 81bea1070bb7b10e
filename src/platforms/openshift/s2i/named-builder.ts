// What a Source build's `from` and the objects around it tell about the builder image.

import type { Path } from '../../../common/path.js'
import type { BuildDescription } from '../../../model/description.js'
import { type ImageConfig, imageConfigOf } from '../../../model/dockerfile/image-config.js'
import { baseLinkOf, type ChainKnowledge, type ChainLink } from '../chain.js'
import { type StreamUse, streamUse } from '../image-streams.js'
import { type BuilderImage, DESTINATION_LABEL } from './builder-image.js'
import { SOURCE_STRATEGY } from './dockerfile.js'
import { isPlainImage, isRedHatBuilder, isStockStream, STOCK_NAMESPACE } from './known-builders.js'

export const BUILDER_FROM: Path = [...SOURCE_STRATEGY, 'from']
export const BUILDER_FIELDS = ['kind', 'name', 'namespace'].map((key) => [...BUILDER_FROM, key])

export interface BuilderKnowledge extends ChainKnowledge {
  build: BuildDescription
  chain: ChainLink[]
}

export class NamedBuilder {
  /** The BuildConfig that makes it, where one among the neighbours does. */
  readonly link: ChainLink | undefined
  readonly stream: StreamUse | undefined
  readonly #known: BuilderKnowledge
  #config: ImageConfig | undefined

  constructor(known: BuilderKnowledge) {
    const value = known.openshift?.strategy?.from
    this.#known = known
    this.link = baseLinkOf(known.chain)
    this.stream = value && streamUse({ role: 'from', path: BUILDER_FROM, value }, known.namespace)
  }

  /** The user and the labels that its maker's Dockerfile gives it. Those that are not known are left out. */
  get image(): BuilderImage | undefined {
    const dockerfile = this.link?.making().dockerfile
    this.#config ??= dockerfile && imageConfigOf(dockerfile)
    return this.#config && { user: this.#config.user ?? '', labels: Object.fromEntries(this.#config.labels) }
  }

  /** What the build names, or what its ImageStream imports. Undefined for an image that a neighbour makes. */
  get pullSpec(): string | undefined {
    const { build, neighbours, namespace, isUnknown } = this.#known
    const use = this.stream
    if (this.link || BUILDER_FIELDS.some(isUnknown)) return undefined
    if (build.baseImage?.isPullSpec) return build.baseImage.value
    if (!use?.tag || !neighbours?.streams.isFoundFrom(namespace, use.stream, use.namespace)) return undefined
    const [image, ...others] = neighbours.streams.importsOf(use.stream, use.tag, use.namespace)
    return others.every((other) => other === image) ? image : undefined
  }

  /** Whether it is known where the image has S2I put the source and the scripts. */
  get isDestinationKnown(): boolean {
    const { link, stream, pullSpec = '' } = this
    if (link) return Boolean(this.image?.labels[DESTINATION_LABEL])
    const isStock = stream?.namespace === STOCK_NAMESPACE && isStockStream(stream.stream)
    return (
      (isStock && !BUILDER_FIELDS.some(this.#known.isUnknown)) || isRedHatBuilder(pullSpec) || isPlainImage(pullSpec)
    )
  }
}
