// Which BuildConfig pushes which image, so that a build which uses the image can be judged against its making.

import { coveredBy, type Path } from '../../common/path.js'
import { copied } from '../../common/text.js'
import { normalised, parseReference } from '../../model/image-reference.js'
import { NamespacedMap } from '../../model/neighbours/namespaced-map.js'
import type { OpenShiftParts } from './describe.js'
import { type ReferenceField, tagOf } from './image-streams.js'
import { hasPod, OUTPUT } from './object.js'

export interface Maker {
  name: string
  /**
   * What decides the image's content, as JSON, which keeps no file's text in memory. Undefined for a strategy with no
   * Dockerfile, and where several BuildConfigs that differ push the image.
   */
  spec: string | undefined
  unknown: Path[]
}

/** Undefined for an image that is named by a digest or by a placeholder. */
function imageId(
  field: ReferenceField,
  own: string,
  isUnknown: (path: Path) => boolean,
): [name: string, namespace: string] | undefined {
  if (['kind', 'name', 'namespace'].some((key) => isUnknown([...field.path, key]))) return undefined
  const use = tagOf(field, own)
  if (use) return use.tag ? [`${use.stream}:${use.tag}`, use.namespace] : undefined
  const reference = parseReference(field.value.name ?? '')
  return reference && !reference.digest ? [normalised({ ...reference, tag: reference.tag ?? 'latest' }), ''] : undefined
}

export class KnownMakers {
  /** Whether a Jenkins pipeline is among the BuildConfigs, which may start the others in their order. */
  hasPipeline: boolean
  readonly #makers: NamespacedMap<{ maker?: Maker }>

  constructor(outer?: KnownMakers) {
    this.hasPipeline = outer?.hasPipeline ?? false
    this.#makers = new NamespacedMap(() => ({}), outer ? outer.#makers : undefined)
  }

  add({ openshift }: OpenShiftParts, namespace: string, unknown: Path[]): void {
    const { output, metadata, spec, strategy, mistyped } = openshift
    this.hasPipeline ||= !hasPod(openshift)
    const field: ReferenceField | undefined = output && { role: 'output', path: [...OUTPUT, 'to'], value: output }
    const id = field && hasPod(openshift) && imageId(field, namespace, coveredBy(unknown))
    if (!id) return
    const isReadable = strategy?.type === 'Docker' && mistyped.length === 0
    const maker: Maker = {
      name: copied(metadata.name ?? ''),
      spec: isReadable ? JSON.stringify({ source: spec.source, strategy: spec.strategy }) : undefined,
      unknown: structuredClone(unknown),
    }
    for (const entry of this.#makers.open(...id)) entry.maker = entry.maker ? merged(entry.maker, maker) : maker
  }

  /** The BuildConfig that pushes what a build in the namespace `own` uses. */
  of(field: ReferenceField, own: string, isUnknown: (path: Path) => boolean): Maker | undefined {
    const id = imageId(field, own, isUnknown)
    // A BuildConfig with no namespace goes where this build does, and not where a stock builder lies.
    if (!id || (id[1] !== '' && id[1] !== own && !this.#makers.hasExactly(...id))) return undefined
    const found = this.#makers.find(...id).flatMap(({ maker }) => maker ?? [])
    return found.length > 0 ? found.reduce(merged) : undefined
  }
}

const merged = (one: Maker, other: Maker): Maker => (one.spec === other.spec ? one : { ...one, spec: undefined })
