// `build`: what OpenShift will make of the object. Each field is worked out and paid for once, when a rule first reads it.

import type { Path } from '../../common/path.js'
import { type DecodedBuild, OUTPUT, SOURCE, STRATEGY } from '../../model/build.js'
import type { NamedObject } from '../../model/controller-mounts.js'
import { parseReference } from '../../model/image-reference.js'
import type { PlannedVolume } from '../../model/mount-plan.js'
import { partsOf } from '../../model/url.js'
import type { JudgedImage } from '../images.js'
import { secretUses } from '../secret-uses.js'
import { type Item, imageItem, secretItem, volumeItem } from './items.js'
import { UNKNOWN, type Unknowns } from './unknowns.js'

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

/** What it costs to make one item of a list, in the units of the meter. */
const ITEM_COST = 20

type FieldName = keyof typeof BUILD_FIELDS
export type FieldValues = Record<ListName, Item[]> &
  Record<Exclude<FieldName, ListName | 'hasHiddenImages'>, string> & { hasHiddenImages: boolean }

interface Inputs {
  facts: BuildFacts
  unknowns: Unknowns
  spend(cost: number): void
}

const known = ({ facts, unknowns }: Inputs, path: Path): DecodedBuild =>
  unknowns.at(path) ? unknowns.read() : facts.build

const list =
  (itemsOf: (facts: BuildFacts, inputs: Inputs) => Item[]) =>
  (inputs: Inputs): Item[] => {
    // A placeholder that stands for a whole map or list may hold any number of items.
    for (const { path, expected } of inputs.facts.build.mistyped)
      if (expected.type === 'object' || expected.type === 'array') known(inputs, path)
    const items = itemsOf(inputs.facts, inputs)
    inputs.spend(items.length * ITEM_COST)
    return items
  }

const READERS: { [Name in FieldName]: (inputs: Inputs) => FieldValues[Name] } = {
  kind: ({ facts }) => facts.build.kind,
  name(inputs) {
    const { name, generateName } = known(inputs, ['metadata', 'name']).metadata
    return name || (generateName ?? '')
  },
  namespace(inputs) {
    known(inputs, ['metadata', 'namespace'])
    return inputs.facts.namespace || inputs.unknowns.read()
  },
  strategy: (inputs) => known(inputs, STRATEGY).strategy?.type ?? '',
  gitHost(inputs) {
    const uri = known(inputs, [...SOURCE, 'git', 'uri']).source.git?.uri ?? ''
    inputs.spend(uri.length / 8)
    return hostOf(uri)
  },
  hasHiddenImages: ({ facts }) => facts.images.some(({ cause }) => cause),
  images: list(({ images }, { unknowns }) =>
    images.filter(({ cause }) => !cause).map((image) => Object.assign(imageItem(image, unknowns), { image })),
  ),
  outputs: list((_, inputs) => {
    const { kind, name: written = '' } = known(inputs, [...OUTPUT, 'to', 'kind']).output ?? {}
    const image = { path: [...OUTPUT, 'to', 'name'], written, pulled: parseReference(written), partial: undefined }
    return kind === 'DockerImage' ? [imageItem(image, inputs.unknowns)] : []
  }),
  volumes: list(({ volumes }, { unknowns }) => volumes.map((volume) => volumeItem(volume, unknowns))),
  secrets: list(({ volumes, objects, build }, { unknowns }) =>
    secretUses(volumes, objects, build).map((secret) => secretItem(secret, unknowns)),
  ),
}

/** The library reads each of `BUILD_FIELDS` as a property, which calls `field`. */
export class BuildView {
  readonly #inputs: Inputs
  readonly #values: Partial<FieldValues>
  /** The view that this one was narrowed from. */
  readonly #whole: BuildView | undefined
  readonly #unknownFields: FieldName[] = []

  static {
    for (const name of Object.keys(READERS) as FieldName[])
      Object.defineProperty(BuildView.prototype, name, {
        get(this: BuildView) {
          return this.field(name)
        },
      })
  }

  constructor(inputs: Inputs, values: Partial<FieldValues> = {}, whole?: BuildView) {
    this.#inputs = inputs
    this.#values = values
    this.#whole = whole
  }

  /** The view with one item alone in a list. */
  narrowedTo(list: ListName, item: Item): BuildView {
    return new BuildView(this.#inputs, { [list]: [item] }, this)
  }

  field<Name extends FieldName>(name: Name): FieldValues[Name] {
    const cached = this.#values[name] ?? this.#whole?.field(name)
    if (cached !== undefined) return cached
    if (this.#unknownFields.includes(name)) return this.#inputs.unknowns.read()
    try {
      const value = READERS[name](this.#inputs)
      this.#values[name] = value
      return value
    } catch (error) {
      if (error === UNKNOWN) this.#unknownFields.push(name)
      throw error
    }
  }
}
