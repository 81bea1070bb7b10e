// The objects around some builds of one namespace. Nothing else is held, so memory does not grow with the cluster.

import { type JsonRecord, recordOf } from '../common/json.js'
import type { DataKind } from '../model/description.js'
import { isSubdomain } from '../model/names.js'
import { Neighbours } from '../platforms/neighbours.js'
import type { DataUse } from '../platforms/openshift/data-uses.js'
import { dataUses } from '../platforms/openshift/data-uses.js'
import { decodeOpenShift } from '../platforms/openshift/describe.js'
import { streamNamespaces } from '../platforms/openshift/image-streams.js'
import { METADATA_LIST } from './api.js'
import { MOST_CONNECTIONS } from './client/transport.js'
import { metadataOf, recordsAt } from './objects.js'
import type { Reader } from './reader.js'

/** Namespaces that many builds take images from, such as `openshift`, are read once. */
const MOST_CACHED = 8
/** A Role may grant single Secrets, but more refusals than these would only fill the cluster's audit log. */
const MOST_REFUSALS = 8

const dataUsesOf = (object: JsonRecord): DataUse[] => dataUses(decodeOpenShift(object, 'BuildConfig'))

/** Only what tells which tags it has, and which images they resolve to. */
function slimStream(stream: JsonRecord): JsonRecord {
  const tags = recordsAt(stream, 'spec', 'tags').map(({ name, from, referencePolicy }) => ({
    name,
    from,
    referencePolicy,
  }))
  const histories = recordsAt(stream, 'status', 'tags').map((tag) => ({
    ...tag,
    items: recordsAt(tag, 'items').map(({ image, dockerImageReference }) => ({ image, dockerImageReference })),
  }))
  const status = { ...recordOf(stream.status), tags: histories }
  return { metadata: metadataOf(stream), spec: { ...recordOf(stream.spec), tags }, status }
}

/** Without `kubectl apply`'s copy of the object, which holds a Secret's values. */
function slimMetadata(item: JsonRecord): JsonRecord {
  const all = Object.entries(recordOf(recordOf(item.metadata).annotations))
  const annotations = Object.fromEntries(all.filter(([key]) => key.startsWith('build.openshift.io/')))
  return { metadata: { ...metadataOf(item), annotations } }
}

export class ClusterObjects {
  readonly #reader: Reader
  readonly #onSecret: ((secret: JsonRecord) => void) | undefined
  readonly #cache = new Map<string, Promise<JsonRecord[] | undefined>>()
  readonly #byName = new WeakMap<JsonRecord[], Map<string, JsonRecord>>()

  /** `onSecret` sees each Secret that is read, before its values are dropped. */
  constructor(reader: Reader, onSecret?: (secret: JsonRecord) => void) {
    this.#reader = reader
    this.#onSecret = onSecret
  }

  /** Only what concerns `builds` is complete. `configs` are the namespace's BuildConfigs, where those are judged. */
  async around(namespace: string, builds: JsonRecord[], configs: JsonRecord[] = []): Promise<Neighbours> {
    const neighbours = new Neighbours()
    const uses = builds.flatMap(dataUsesOf)
    await Promise.all([
      this.#addData(neighbours, 'Secret', namespace, uses),
      this.#addData(neighbours, 'ConfigMap', namespace, uses),
    ])
    for (const config of configs) neighbours.add('BuildConfig', config, { namespace })
    for (const other of new Set([namespace, ...builds.flatMap(streamNamespaces).filter(isSubdomain)])) {
      const streams = await this.streamsIn(other)
      for (const stream of streams ?? []) neighbours.add('ImageStream', stream, { namespace: other })
      if (streams) neighbours.markComplete('ImageStream', other)
      if (other === namespace || configs.length === 0) continue
      for (const config of await this.configsIn(other)) neighbours.add('BuildConfig', config, { namespace: other })
    }
    return neighbours
  }

  streamsIn(namespace: string): Promise<JsonRecord[] | undefined> {
    return this.#cached('ImageStream', namespace, slimStream, 'missing streams and tags are not reported there')
  }

  async stream(namespace: string, name: string): Promise<JsonRecord | undefined> {
    const streams = isSubdomain(namespace) ? await this.streamsIn(namespace) : undefined
    if (!streams) return undefined
    if (!this.#byName.has(streams))
      this.#byName.set(streams, new Map(streams.map((each) => [metadataOf(each).name, each])))
    return this.#byName.get(streams)?.get(name)
  }

  /** Few may list those of `openshift`, and little is lost by it, so a refusal goes unsaid. */
  async configsIn(namespace: string): Promise<JsonRecord[]> {
    const keep = (config: JsonRecord): JsonRecord => ({ metadata: metadataOf(config), spec: config.spec })
    return (await this.#cached('BuildConfig', namespace, keep, undefined)) ?? []
  }

  #cached(
    kind: 'ImageStream' | 'BuildConfig',
    namespace: string,
    keep: (item: JsonRecord) => JsonRecord,
    loss: string | undefined,
  ): Promise<JsonRecord[] | undefined> {
    const key = `${kind}/${namespace}`
    const items = this.#cache.get(key) ?? this.#reader.list(kind, namespace, { keep, loss })
    this.#cache.delete(key)
    this.#cache.set(key, items)
    for (const old of [...this.#cache.keys()].slice(0, -2 * MOST_CACHED)) this.#cache.delete(old)
    return items
  }

  /** All are listed by their metadata, and only those that the builds name are read. */
  async #addData(neighbours: Neighbours, kind: DataKind, namespace: string, uses: DataUse[]): Promise<void> {
    const named = new Set(uses.filter((use) => use.kind === kind).map(({ name }) => name))
    const listed = await this.#reader.list(kind, namespace, {
      accept: METADATA_LIST,
      keep: slimMetadata,
      loss: 'missing ones may go unreported there',
    })
    const names = listed?.map((item) => metadataOf(item).name).filter((name) => named.has(name)) ?? [...named]
    const settled = await this.#read(neighbours, kind, namespace, names)
    for (const item of listed?.filter((each) => !settled.has(metadataOf(each).name)) ?? []) {
      neighbours.add(kind, item, { namespace })
      neighbours.addName(kind, metadataOf(item).name, namespace)
    }
    if (listed || settled.size === named.size) neighbours.markComplete(kind, namespace)
  }

  /** Returns the names that were read, or found absent. */
  async #read(neighbours: Neighbours, kind: DataKind, namespace: string, names: string[]): Promise<Set<string>> {
    const settled = new Set<string>()
    const queue = names.values()
    let refusals = 0
    const work = async (): Promise<void> => {
      for (const name of queue) {
        if (refusals >= MOST_REFUSALS) return
        const found = await this.#reader.get(kind, namespace, name, 'their keys are not checked there')
        if (found === undefined) refusals++
        else settled.add(name)
        if (found) neighbours.add(kind, found, { namespace })
        if (found && kind === 'Secret') this.#onSecret?.(found)
      }
    }
    await Promise.all(Array.from({ length: MOST_CONNECTIONS / 2 }, work))
    return settled
  }
}
