// `build`: what OpenShift will make of the object. Each field is worked out and paid for once, when a rule first reads it.

import type { Path } from '../../common/path.js'
import type { BuildDescription } from '../../model/description.js'
import { parseReference } from '../../model/image-reference.js'
import { partsOf } from '../../model/url.js'
import type { Volume } from '../../model/volumes.js'
import { secretsOfVolumes } from '../../model/volumes.js'
import type { Mistyped } from '../../platforms/decoder.js'
import { GIT_URI, type OpenShiftBuild, OUTPUT } from '../../platforms/openshift/object.js'
import type { JudgedImage } from '../images.js'
import { type Item, imageItem, secretItem, volumeItem } from './items.js'
import { UNKNOWN, type Unknowns } from './unknowns.js'

export interface BuildFacts {
  build: BuildDescription
  openshift?: OpenShiftBuild
  raw: unknown
  /** Empty where it is not known. */
  namespace: string
  /** Less the policy's defaults. */
  volumes: Volume[]
  mistyped: Mistyped[]
  images: JudgedImage[]
}

export const BUILD_FIELDS = {
  platform: 'string',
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

const known = ({ facts, unknowns }: Inputs, path: Path): BuildDescription =>
  unknowns.at(path) ? unknowns.read() : facts.build

const list =
  (itemsOf: (facts: BuildFacts, inputs: Inputs) => Item[]) =>
  (inputs: Inputs): Item[] => {
    // A placeholder that stands for a whole map or list may hold any number of items.
    for (const { path, expected } of inputs.facts.mistyped)
      if (expected.type === 'object' || expected.type === 'array') known(inputs, path)
    const items = itemsOf(inputs.facts, inputs)
    inputs.spend(items.length * ITEM_COST)
    return items
  }

const READERS: { [Name in FieldName]: (inputs: Inputs) => FieldValues[Name] } = {
  platform: ({ facts }) => facts.build.platform,
  kind: ({ facts }) => facts.build.kind,
  name: (inputs) => known(inputs, ['metadata', 'name']).name,
  namespace(inputs) {
    known(inputs, ['metadata', 'namespace'])
    return inputs.facts.namespace || inputs.unknowns.read('the namespace')
  },
  strategy: (inputs) => known(inputs, inputs.facts.build.strategy.path).strategy.value,
  gitHost(inputs) {
    const uri = known(inputs, inputs.facts.build.source.git?.uri.path ?? GIT_URI).source.git?.uri.value ?? ''
    inputs.spend(uri.length / 8)
    return hostOf(uri)
  },
  hasHiddenImages: ({ facts }) => facts.images.some(({ cause }) => cause),
  images: list(({ images }, { unknowns }) =>
    images.filter(({ cause }) => !cause).map((image) => Object.assign(imageItem(image, unknowns), { image })),
  ),
  outputs: list(({ build: { output } }, inputs) => {
    known(inputs, output?.kindPath ?? [...OUTPUT, 'to', 'kind'])
    if (!output?.isPullSpec) return []
    const { path, value: written } = output
    return [imageItem({ path, written, pulled: parseReference(written), partial: undefined }, inputs.unknowns)]
  }),
  volumes: list(({ volumes }, { unknowns }) => volumes.map((volume) => volumeItem(volume, unknowns))),
  secrets: list(({ volumes, build }, { unknowns }) =>
    [...secretsOfVolumes(volumes), ...build.secrets()].map((secret) => secretItem(secret, unknowns)),
  ),
}

/** The library reads each of `BUILD_FIELDS` as a property, which calls `field`. */
export class BuildView {
  readonly #inputs: Inputs
  readonly #values: Partial<FieldValues>
  /** The view that this one was narrowed from. */
  readonly #whole: BuildView | undefined
  /** For each field that is unknown, what it depends on. */
  readonly #unknownFields: Partial<Record<FieldName, string>> = {}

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
    if (this.#unknownFields[name]) return this.#inputs.unknowns.read(this.#unknownFields[name])
    try {
      const value = READERS[name](this.#inputs)
      this.#values[name] = value
      return value
    } catch (error) {
      if (error === UNKNOWN) this.#unknownFields[name] = this.#inputs.unknowns.lastRead
      throw error
    }
  }
}
