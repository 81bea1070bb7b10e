// Shipwright's objects in a cluster: which kinds of build it serves, and the strategies and builds around those.

import type { JsonRecord } from '../common/json.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { Neighbours } from '../platforms/neighbours.js'
import { BUILD_GROUP } from '../platforms/openshift/object.js'
import type { ShipwrightKind, StrategyKind } from '../platforms/shipwright/kinds.js'
import { SHIPWRIGHT_API_VERSION, SHIPWRIGHT_GROUP } from '../platforms/shipwright/kinds.js'
import { hasStatus } from './api.js'
import { recordsAt } from './objects.js'
import type { Reader } from './reader.js'

/** Anyone who is logged in may ask this, and a list would answer 403 whether or not the API is there. */
async function versionsOf(reader: Reader, group: string): Promise<unknown[]> {
  const found = await reader.cluster.call('GET', `/apis/${group}`).catch((error: unknown) => {
    const gap = { action: `look up the API group ${group}`, loss: 'its builds were not audited' }
    reader.noteRefusal(error, '', hasStatus(error, 404) ? undefined : gap)
  })
  return recordsAt(found, 'versions').map(({ groupVersion }) => groupVersion)
}

export interface ServedKinds {
  /** The audit fails where one of these cannot be listed. */
  required: AnyBuildKind[]
  optional: AnyBuildKind[]
  notes: string[]
}

export async function servedKinds(reader: Reader): Promise<ServedKinds> {
  const openshift: AnyBuildKind[] = ['BuildConfig', 'Build']
  const shipwright: AnyBuildKind[] = ['Shipwright Build', 'BuildRun']
  const versions = await versionsOf(reader, SHIPWRIGHT_GROUP)
  if (!versions.includes(SHIPWRIGHT_API_VERSION)) {
    const note = `the cluster's Shipwright does not serve ${SHIPWRIGHT_API_VERSION}, so its builds were not audited`
    return { required: openshift, optional: [], notes: versions.length > 0 ? [note] : [] }
  }
  return (await versionsOf(reader, BUILD_GROUP)).length > 0
    ? { required: openshift, optional: shipwright, notes: [] }
    : { required: shipwright, optional: [], notes: [] }
}

export const isFinishedRun = (run: JsonRecord): boolean =>
  recordsAt(run, 'status', 'conditions').some(({ type, status }) => type === 'Succeeded' && status !== 'Unknown')

const LOSSES = {
  ClusterBuildStrategy: 'builds were not checked against them; --strategies PATH supplies them',
  BuildStrategy: 'builds were not checked against them there',
  'Shipwright Build': 'the BuildRuns there were not checked against their Builds',
  BuildRun: undefined,
}

export class ShipwrightObjects {
  readonly #reader: Reader
  readonly #given: Neighbours | undefined
  #clusterWide: Promise<Neighbours> | undefined
  #last: { key: string; neighbours: Promise<Neighbours> } | undefined

  /** The strategies in `given` count where the cluster shows none of the name. */
  constructor(reader: Reader, given?: Neighbours) {
    this.#reader = reader
    this.#given = given
  }

  /** Only one namespace's objects are held at a time. */
  around(kind: ShipwrightKind, namespace: string): Promise<Neighbours> {
    const key = `${kind}/${namespace}`
    if (this.#last?.key !== key) this.#last = { key, neighbours: this.#read(kind, namespace) }
    return this.#last.neighbours
  }

  async #read(kind: ShipwrightKind, namespace: string): Promise<Neighbours> {
    this.#clusterWide ??= this.#add(new Neighbours(this.#given), 'ClusterBuildStrategy', '')
    const neighbours = await this.#add(new Neighbours(await this.#clusterWide), 'BuildStrategy', namespace)
    return this.#add(neighbours, kind === 'BuildRun' ? 'Shipwright Build' : 'BuildRun', namespace)
  }

  async #add(neighbours: Neighbours, kind: ShipwrightKind | StrategyKind, namespace: string): Promise<Neighbours> {
    const { shipwright } = neighbours
    const keep = (item: JsonRecord): void => shipwright.add(kind, item, namespace)
    if (await this.#reader.list(kind, namespace, { keep, loss: LOSSES[kind] })) shipwright.markComplete(kind)
    return neighbours
  }
}
