// The objects around a build. `check` adds those among its files, and `audit` and `why` those of the cluster.

import { type JsonRecord, listOf, recordOf, textOf } from '../common/json.js'
import { type Path, PathSet } from '../common/path.js'
import type { DataKind } from '../model/description.js'
import { type Keys, KnownData } from '../model/neighbours/known-data.js'
import type { DecodedBuild } from './index.js'
import { decodeBuild, isOpenShift } from './index.js'
import { dataUses } from './openshift/data-uses.js'
import { fieldsOfUse, pushedTag, type StreamUse, streamUses, tagId, watchedTags } from './openshift/image-streams.js'
import { KnownMakers } from './openshift/known-makers.js'
import { ANY, KnownStreams } from './openshift/known-streams.js'
import { SecretMatches } from './openshift/secret-matches.js'
import { TriggerGraph } from './openshift/trigger-graph.js'
import { ShipwrightNeighbours } from './shipwright/known.js'

/** The kinds that are worth adding. */
export const NEIGHBOUR_KINDS = ['Secret', 'ConfigMap', 'ImageStream', 'ImageStreamTag', 'BuildConfig'] as const
export type NeighbourKind = (typeof NEIGHBOUR_KINDS)[number]

export const isNeighbourKind = (kind: unknown): kind is NeighbourKind => NEIGHBOUR_KINDS.some((own) => own === kind)

export interface NeighbourContext {
  /** Empty where it is not known. */
  namespace: string
  /** Its values that are placeholders. */
  unknown?: Path[]
  /** A BuildConfig's, if it has been worked out already. */
  decoded?: DecodedBuild
}

const NAME = ['metadata', 'name']

/** Of a `stream:tag` that holds a placeholder, each half that plainly holds none. */
function knownHalves(stream: string, tag: string, isUnknown: boolean): [stream: string, tag: string] {
  if (!isUnknown) return [stream, tag]
  const [isStreamPlain, isTagPlain] = [stream, tag].map((half) => /^[a-z0-9][a-z0-9.-]*$/.test(half))
  return [isStreamPlain && !isTagPlain ? stream : ANY, isTagPlain && !isStreamPlain ? tag : ANY]
}

/** It keeps no Secret's values. Add every object before the first question, or the answers rest on a part of them. */
export class Neighbours {
  readonly data: Record<DataKind, KnownData>
  readonly streams: KnownStreams
  readonly makers: KnownMakers
  readonly secretMatches: SecretMatches
  readonly shipwright: ShipwrightNeighbours
  readonly triggers = new TriggerGraph()
  readonly #complete = new Set<string>()

  /** The objects of `outer` exist here too, as plain files do beside a rendered overlay, but they are never suggested for a misspelt name. */
  constructor(outer?: Neighbours) {
    this.data = {
      Secret: new KnownData('Secret', outer?.data.Secret),
      ConfigMap: new KnownData('ConfigMap', outer?.data.ConfigMap),
    }
    this.streams = new KnownStreams(outer?.streams)
    this.makers = new KnownMakers(outer?.makers)
    this.secretMatches = new SecretMatches(outer?.secretMatches)
    this.shipwright = new ShipwrightNeighbours(outer?.shipwright)
  }

  add(kind: NeighbourKind, object: JsonRecord, context: NeighbourContext): void {
    const { namespace, decoded } = context
    const name = textOf(recordOf(object.metadata).name)
    const unknown = new PathSet(context.unknown)
    const isNamed = !unknown.covers(NAME)
    if (kind === 'Secret') this.secretMatches.add(object, namespace, unknown)
    if (kind === 'BuildConfig')
      this.#addBuildConfig(name, namespace, decoded ?? decodeBuild(object, kind), context.unknown)
    else if (kind === 'ImageStreamTag') this.#addStreamTag(name, namespace, !isNamed)
    else if (isNamed && kind === 'ImageStream') this.#addStream(name, namespace, object, unknown)
    else if (isNamed && kind !== 'ImageStream') this.data[kind].add(name, namespace, object, unknown)
  }

  /** An object that exists, and whose content was not read. */
  addName(kind: NeighbourKind, name: string, namespace: string): void {
    if (kind === 'ImageStream') this.streams.addName(name, namespace)
    else if (kind === 'ImageStreamTag') this.#addStreamTag(name, namespace, false)
    else if (kind !== 'BuildConfig') this.data[kind].addName(name, namespace)
  }

  /** Every object of the kind in the namespace has been added, so one that was not is absent. */
  markComplete(kind: NeighbourKind, namespace: string): void {
    this.#complete.add(`${kind}/${namespace}`)
  }

  isComplete(kind: NeighbourKind, namespace: string): boolean {
    return this.#complete.has(`${kind}/${namespace}`)
  }

  /** Undefined unless the object is known, and all its keys are known. */
  keysOf(kind: DataKind, name: string, namespace: string): Keys | undefined {
    return this.data[kind].keysOf(name, namespace, this.isComplete(kind, namespace))
  }

  #addStream(name: string, namespace: string, object: JsonRecord, unknown: PathSet): void {
    this.streams.add(name, namespace, object, unknown)
    // A tag follows another only within its own stream.
    for (const { name: tag, from } of listOf(recordOf(object.spec).tags).map(recordOf)) {
      const source = recordOf(from)
      const [followed, stream = name] = textOf(source.name).split(':').reverse()
      if (source.kind !== 'ImageStreamTag' || stream !== name || (source.namespace ?? namespace) !== namespace) continue
      this.triggers.add(tagId({ namespace, stream, tag: textOf(tag) }), tagId({ namespace, stream, tag: followed }))
    }
  }

  #addStreamTag(name: string, namespace: string, isUnknown: boolean): void {
    const [written = '', writtenTag = ''] = name.split(':')
    const [stream, tag] = knownHalves(written, writtenTag, isUnknown)
    this.streams.addName(stream, namespace, tag)
  }

  #addBuildConfig(name: string, namespace: string, decoded: DecodedBuild, unknownPaths: Path[] = []): void {
    if (!isOpenShift(decoded)) return
    const { openshift: build, triggers } = decoded
    const unknown = new PathSet(unknownPaths)
    this.makers.add(decoded, namespace, unknownPaths)
    for (const { destinations } of decoded.mountPlan)
      for (const { clean } of destinations) this.shipwright.addFolder(name, namespace, clean)
    for (const use of dataUses(decoded)) this.data[use.kind].addUse(use.name, namespace)
    for (const use of streamUses(build, triggers, namespace))
      if (use.role !== 'output') this.streams.addRead(use.stream, use.namespace)
    const pushed = pushedTag(build, namespace)
    if (!pushed) return
    const isUnknown = (key: string): boolean => unknown.covers([...pushed.path, key])
    const [stream, tag] = knownHalves(pushed.stream, pushed.tag ?? '', isUnknown('name'))
    this.streams.addPush(stream, tag, isUnknown('namespace') ? '' : pushed.namespace)
    const isKnown = (use: StreamUse): boolean => !fieldsOfUse(use).some((path) => unknown.covers(path))
    if (!isKnown(pushed)) return
    for (const watched of watchedTags(build, triggers, namespace).filter(isKnown))
      this.triggers.add(tagId(pushed), tagId(watched), name)
  }
}
