// The ImageStreams around a build, and the tags that they have or are to get.
import { type JsonRecord, listOf, recordOf, textOf } from '../../common/json.js'
import type { PathSet } from '../../common/path.js'
import { copied } from '../../common/text.js'
import { someOf } from '../../model/neighbours/known-data.js'
import { NamespacedMap } from '../../model/neighbours/namespaced-map.js'

/** Stands for a stream's name or a tag that is not known, and so may be any. */
export const ANY = '*'

interface Stream {
  /** Those whose import failed, and which hold no image. */
  failedTags: Set<string>
  /** Whether the stream itself was read, and not only an ImageStreamTag of it. */
  isRead: boolean
  /** Whether it takes every tag of a repository. */
  importsAll: boolean
  /** By tag, the images that it imports. */
  imports: Map<string, string>
}

export const isTag = (tag: string): boolean => /^\w[\w.-]{0,127}$/.test(tag)

function hasFailed({ items, conditions }: JsonRecord): boolean {
  const isFailure = ({ type, status }: JsonRecord): boolean => type === 'ImportSuccess' && status === 'False'
  return listOf(items).length === 0 && listOf(conditions).map(recordOf).some(isFailure)
}

export class KnownStreams {
  readonly #streams: NamespacedMap<Stream>
  /** Apart from the streams, since a build may push to one that is made elsewhere. */
  readonly #tags: NamespacedMap<Set<string>>
  readonly #pushed: NamespacedMap<Set<string>>
  readonly #read = new NamespacedMap(() => true)

  constructor(outer?: KnownStreams) {
    this.#streams = new NamespacedMap<Stream>(
      () => ({ failedTags: new Set(), isRead: false, importsAll: false, imports: new Map() }),
      outer ? outer.#streams : undefined,
    )
    this.#tags = new NamespacedMap(() => new Set(), outer ? outer.#tags : undefined)
    this.#pushed = new NamespacedMap(() => new Set(), outer ? outer.#pushed : undefined)
  }

  add(name: string, namespace: string, object: JsonRecord, unknown: PathSet): void {
    const { dockerImageRepository, tags } = recordOf(object.spec)
    const held = listOf(recordOf(object.status).tags).map(recordOf)
    for (const stream of this.#streams.open(name, namespace)) {
      stream.isRead = true
      stream.importsAll ||= Boolean(dockerImageRepository)
      for (const { name: tag, from } of listOf(tags).map(recordOf)) {
        const { kind, name: image } = recordOf(from)
        if (kind === 'DockerImage') stream.imports.set(copied(textOf(tag)), copied(textOf(image)))
      }
      for (const { tag } of held.filter(hasFailed)) stream.failedTags.add(copied(textOf(tag)))
    }
    if (unknown.covers(['spec', 'tags']) || textOf(tags)) this.addTag(name, ANY, namespace)
    for (const { tag } of held) this.addTag(name, textOf(tag), namespace)
    listOf(tags).forEach((item, index) => {
      const tag = textOf(recordOf(item).name)
      this.addTag(name, isTag(tag) && !unknown.covers(['spec', 'tags', index, 'name']) ? tag : ANY, namespace)
    })
  }

  /** A stream that exists, with this tag among others that were not read. */
  addName(name: string, namespace: string, tag = ANY): void {
    this.#streams.open(name, namespace)
    this.addTag(name, tag, namespace)
  }

  addTag(name: string, tag: string, namespace: string): void {
    for (const tags of this.#tags.open(name, namespace)) if (!tags.has(tag)) tags.add(copied(tag))
  }

  /** Some build pushes the tag. */
  addPush(name: string, tag: string, namespace: string): void {
    for (const tags of this.#pushed.open(name, namespace)) if (!tags.has(tag)) tags.add(copied(tag))
  }

  /** Some build reads or watches the stream. */
  addRead(name: string, namespace: string): void {
    this.#read.open(name, namespace)
  }

  has(name: string, namespace: string): boolean {
    return this.#streams.has(name, namespace)
  }

  /** Whether a stream is known to be where a build in `own` looks for it. One with no namespace goes where the build does. */
  isFoundFrom(own: string, name: string, namespace: string): boolean {
    return namespace === own ? this.has(name, namespace) : this.#streams.hasExactly(name, namespace)
  }

  isPushed(name: string, namespace: string): boolean {
    return this.#pushed.has(name, namespace)
  }

  /** The image that a tag is imported from, as each definition of its stream has it. */
  importsOf(name: string, tag: string, namespace: string): string[] {
    return this.#streams.find(name, namespace).flatMap(({ imports }) => imports.get(tag) ?? [])
  }

  /** Some of the tags that builds push to a stream instead of this one; none if the stream may have it. */
  pushedBeside(name: string, tag: string, namespace: string): string[] {
    const pushed = this.#pushed.find(name, namespace)
    const all = [...pushed, ...this.#pushed.find(ANY, namespace)]
    return all.some((tags) => tags.has(tag) || tags.has(ANY)) ? [] : someOf(pushed)
  }

  isImportFailed(name: string, tag: string, namespace: string): boolean {
    const hasFailedTag = this.#streams.find(name, namespace).some(({ failedTags }) => failedTags.has(tag))
    return hasFailedTag && !this.#pushed.find(name, namespace).some((tags) => tags.has(tag))
  }

  /**
   * Some of the tags that a stream has instead of this one; undefined if it may have it. `isLive` says that the stream
   * is a cluster's, where what was to be imported or tagged from outside is there already.
   */
  tagsBeside(name: string, tag: string, namespace: string, isLive: boolean): string[] | undefined {
    const tagsOf = (stream: string): Set<string>[] =>
      [this.#tags, this.#pushed].flatMap((known) => known.find(stream, namespace))
    const own = tagsOf(name)
    if ([...own, ...tagsOf(ANY)].some((tags) => tags.has(tag) || tags.has(ANY))) return undefined
    const found = this.#streams.find(name, namespace)
    const isOpen = own.length === 0 || !found.some(({ isRead }) => isRead) || found.some(({ importsAll }) => importsAll)
    return isOpen && !isLive ? undefined : someOf(own)
  }

  /** The stream that an absent builder's name most likely misspells. One that a build reads is a sibling instead. */
  meantAsInput(name: string, namespace: string): string | undefined {
    const near = this.#streams.near(namespace).flatMap((names) => names.misspelt(name))
    return near.find((other) => !this.#read.has(other, namespace))
  }

  /** The stream that an absent output most likely means: one that no build pushes to, or that nothing at all fills. */
  meantAsOutput(name: string, namespace: string, buildName: string): string | undefined {
    const near = this.#streams.near(namespace)
    const isFree = (other: string): boolean => !this.isPushed(other, namespace)
    const isIdle = (other: string): boolean => {
      const found = this.#streams.find(other, namespace)
      const isFilled = this.#tags.has(other, namespace) || found.some(({ importsAll }) => importsAll)
      return found.length > 0 && !isFilled && isFree(other)
    }
    return (
      near.flatMap((names) => names.misspelt(name)).find(isFree) ??
      [buildName, ...near.flatMap((names) => names.reworded(name))].find(isIdle)
    )
  }
}
