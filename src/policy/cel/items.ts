// The items of `build`'s lists. The library tells their types by their classes.

import type { Path } from '../../common/path.js'
import type { SecretUse } from '../../model/description.js'
import { normalised } from '../../model/image-reference.js'
import type { Volume as LentVolume } from '../../model/volumes.js'
import { onUsualHost } from '../hosts.js'
import type { JudgedImage } from '../images.js'
import { fullNameOf } from '../partial-image.js'
import type { Unknowns } from './unknowns.js'

/** Expressions see only the fields of `ITEM_TYPES`. These say where a finding about the item belongs. */
export class Item {
  readonly path: Path
  /** What tells it from the others, in an older version of the object too. */
  readonly marks: unknown[]
  /** For an image that the build pulls, which may be named in a Dockerfile. */
  image?: JudgedImage

  constructor(path: Path, ...marks: unknown[]) {
    this.path = path
    this.marks = marks
  }
}

class Image extends Item {}
class Volume extends Item {}
class Secret extends Item {}

export const ITEM_TYPES = {
  Image: {
    ctor: Image,
    fields: {
      name: 'string',
      registry: 'string',
      repository: 'string',
      tag: 'string',
      digest: 'string',
      resolved: 'bool',
    },
  },
  Volume: {
    ctor: Volume,
    fields: { name: 'string', type: 'string', source: 'string', driver: 'string', destinations: 'list<string>' },
  },
  Secret: { ctor: Secret, fields: { name: 'string', use: 'string' } },
}

/** Hides each field where one of the values that it comes from is unknown. */
function guarded(item: Item, unknowns: Unknowns, origins: () => Record<string, Path[]>): Item {
  for (const [key, from] of unknowns.exist ? Object.entries(origins()) : [])
    if (from.some(unknowns.at)) unknowns.hide(item, key)
  return item
}

export function imageItem(
  image: Pick<JudgedImage, 'path' | 'written' | 'pulled' | 'partial'>,
  unknowns: Unknowns,
): Item {
  const { path, written, pulled, partial } = image
  const name = pulled ?? partial
  const usual = name && onUsualHost(name)
  const inFull = usual?.host ? fullNameOf(usual).slice(usual.host.length + 1) : name?.repository
  const fields = {
    name: pulled?.host ? normalised(onUsualHost(pulled)) : written,
    registry: usual?.host ?? '',
    repository: (!partial?.isFolder && inFull) || '',
    tag: pulled?.tag ?? '',
    digest: pulled?.digest ?? '',
    resolved: pulled !== undefined,
  }
  const item = Object.assign(new Image(path, fields.name), fields)
  return guarded(item, unknowns, () => Object.fromEntries(Object.keys(fields).map((key) => [key, [path]])))
}

export function volumeItem(volume: LentVolume, unknowns: Unknowns): Item {
  const { path, name, source, sourcePath, content, destinations } = volume
  const driver = source.csi?.driver ?? ''
  const object = content && content.type !== 'CSI' ? content.objectName : ''
  const folders = destinations.map(({ clean }) => clean)
  const fields = {
    name,
    type: volume.type?.value ?? content?.type ?? '',
    source: object,
    driver,
    destinations: folders,
  }
  return guarded(Object.assign(new Volume(path, name, object, driver, folders), fields), unknowns, () => ({
    name: [[...path, 'name']],
    source: content ? [content.namePath] : [],
    driver: [[...sourcePath, 'csi', 'driver']],
    destinations: destinations.map((destination) => destination.path),
  }))
}

export const secretItem = ({ path, name, use }: SecretUse, unknowns: Unknowns): Item =>
  guarded(Object.assign(new Secret(path, use, name), { name, use }), unknowns, () => ({ name: [path] }))
