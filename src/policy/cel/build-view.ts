// `build`: what OpenShift will make of the object. Each part is worked out when a rule first reads it.

import type { Path } from '../../common/path.js'
import { type DecodedBuild, OUTPUT, SOURCE, STRATEGY } from '../../model/build.js'
import type { NamedObject } from '../../model/controller-mounts.js'
import { parseReference } from '../../model/image-reference.js'
import type { PlannedVolume } from '../../model/mount-plan.js'
import { partsOf } from '../../model/url.js'
import type { JudgedImage } from '../images.js'
import { secretUses } from '../secret-uses.js'
import { type Item, imageItem, secretItem, volumeItem } from './items.js'
import type { Unknowns } from './unknowns.js'

export interface BuildFacts {
  build: DecodedBuild
  raw: unknown
  /** Empty where it is not known. */
  namespace: string
  /** Less the policy's defaults. */
  volumes: PlannedVolume[]
  objects: NamedObject[]
  images: JudgedImage[]
}

export const BUILD_FIELDS = {
  kind: 'string',
  name: 'string',
  namespace: 'string',
  strategy: 'string',
  gitHost: 'string',
  hasHiddenImages: 'bool',
  images: 'list<Image>',
  outputs: 'list<Image>',
  volumes: 'list<Volume>',
  secrets: 'list<Secret>',
} as const

export const LISTS = ['images', 'outputs', 'volumes', 'secrets'] as const
export type ListName = (typeof LISTS)[number]

/** The host of a URL, or of git's `user@host:path`. */
function hostOf(uri: string): string {
  const host = partsOf(uri)?.host ?? /^[^/:]*(?=:)/.exec(uri)?.[0].split('@').at(-1) ?? ''
  return host.replace(/:\d*$/, '').toLowerCase()
}

export class BuildView {
  readonly #facts: BuildFacts
  readonly #unknowns: Unknowns
  readonly #lists: Partial<Record<ListName, Item[]>>

  constructor(facts: BuildFacts, unknowns: Unknowns, lists: Partial<Record<ListName, Item[]>> = {}) {
    this.#facts = facts
    this.#unknowns = unknowns
    this.#lists = lists
  }

  /** The view with one item alone in a list. */
  narrowedTo(list: ListName, item: Item): BuildView {
    return new BuildView(this.#facts, this.#unknowns, { ...this.#lists, [list]: [item] })
  }

  get kind(): string {
    return this.#facts.build.kind
  }

  get name(): string {
    const { name, generateName } = this.#known(['metadata', 'name']).metadata
    return name || (generateName ?? '')
  }

  get namespace(): string {
    this.#known(['metadata', 'namespace'])
    return this.#facts.namespace || this.#unknowns.read()
  }

  get strategy(): string {
    return this.#known(STRATEGY).strategy?.type ?? ''
  }

  get gitHost(): string {
    return hostOf(this.#known([...SOURCE, 'git', 'uri']).source.git?.uri ?? '')
  }

  get hasHiddenImages(): boolean {
    return this.#facts.images.some(({ cause }) => cause)
  }

  get images(): Item[] {
    return this.#list('images', ({ images }) =>
      images.filter(({ cause }) => !cause).map((image) => Object.assign(imageItem(image, this.#unknowns), { image })),
    )
  }

  get outputs(): Item[] {
    return this.#list('outputs', () => {
      const { kind, name: written = '' } = this.#known([...OUTPUT, 'to', 'kind']).output ?? {}
      const image = { path: [...OUTPUT, 'to', 'name'], written, pulled: parseReference(written), partial: undefined }
      return kind === 'DockerImage' ? [imageItem(image, this.#unknowns)] : []
    })
  }

  get volumes(): Item[] {
    return this.#list('volumes', ({ volumes }) => volumes.map((volume) => volumeItem(volume, this.#unknowns)))
  }

  get secrets(): Item[] {
    return this.#list('secrets', ({ volumes, objects, build }) =>
      secretUses(volumes, objects, build).map((secret) => secretItem(secret, this.#unknowns)),
    )
  }

  #known(path: Path): DecodedBuild {
    return this.#unknowns.at(path) ? this.#unknowns.read() : this.#facts.build
  }

  #list(name: ListName, itemsOf: (facts: BuildFacts) => Item[]): Item[] {
    // A placeholder that stands for a whole map or list may hold any number of items.
    for (const { path, expected } of this.#facts.build.mistyped)
      if (expected.type === 'object' || expected.type === 'array') this.#known(path)
    this.#lists[name] ??= itemsOf(this.#facts)
    return this.#lists[name]
  }
}
