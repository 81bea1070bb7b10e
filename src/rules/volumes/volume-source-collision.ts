import { quote } from '../../common/text.js'
import { type Edit, type Fix, Moved } from '../../model/fix.js'
import { hasSoundName, type MountableVolume, type PlannedVolume } from '../../platforms/openshift/mount-plan.js'
import { likenessOf } from '../../platforms/openshift/wiring.js'
import { mountsAt, volumeExample } from '../examples.js'
import { defineRule } from '../rule.js'

type Pair = [first: MountableVolume, later: MountableVolume]

const isNamed = (volume: PlannedVolume): volume is MountableVolume =>
  volume.mount !== undefined && hasSoundName(volume.mount)

function collidingPairs(mountPlan: PlannedVolume[]): Pair[] {
  const firsts = new Map<string, MountableVolume>()
  const pairs: Pair[] = []
  for (const volume of mountPlan) {
    if (!isNamed(volume)) continue
    const first = firsts.get(volume.mount.volumeName)
    if (first) pairs.push([first, volume])
    else firsts.set(volume.mount.volumeName, volume)
  }
  return pairs
}

/** One fix for all the pairs: each later volume gives its mounts to the first. */
function merge(pairs: Pair[]): Fix {
  const edits: Edit[] = []
  const gains = new Map<MountableVolume, { items: Moved[]; taken: Set<string> }>()
  for (const [first, later] of pairs) {
    const gain = gains.get(first) ?? { items: [], taken: new Set(first.destinations.map(({ text }) => text)) }
    gains.set(first, gain)
    for (const { text, path } of later.destinations) {
      if (!gain.taken.has(text)) gain.items.push(new Moved(path.slice(0, -1)))
      gain.taken.add(text)
    }
    edits.push({ op: 'remove', path: later.path })
  }
  for (const [{ path }, { items }] of gains)
    if (items.length > 0) edits.push({ op: 'append', path: [...path, 'mounts'], items })
  return { edits }
}

const describe = ({ path, mount }: MountableVolume): string =>
  `volumes[${path.at(-1)}] (${mount.type} ${quote(mount.objectName)})`

function remedyFor([{ mount: first }, { mount: later }]: Pair): string {
  if (first.type === 'CSI' || later.type === 'CSI') return 'Rename the CSI volume.'
  if (first.type !== later.type) return 'Rename the Secret or the ConfigMap.'
  return first.objectName === later.objectName
    ? 'Keep one volume, and give it both mounts.'
    : `Rename one ${first.type}.`
}

export default defineRule({
  id: 'volume-source-collision',
  severity: 'error',
  needs: ['mountPlan'],
  summary: 'Two volumes would share one mount or one volume of the build pod',
  reason:
    'The pod\'s volume is named after the Secret or ConfigMap, not after the build volume, with "." as "-". A second mount at one path makes the pod invalid; a reused name delivers the wrong content.',
  fixes: true,
  example: volumeExample([{}, { name: 'again', mounts: mountsAt('/opt/token') }], {
    mounts: mountsAt('/run/token', '/opt/token'),
  }),
  check({ mountPlan, unknownFields, mistyped }, report) {
    const pairs = mountPlan.length > 1 ? collidingPairs(mountPlan) : []
    if (pairs.length === 0) return
    // Decoding hid something of these volumes, so they may differ in what was written.
    const depth = mountPlan[0]?.path.length ?? 0
    const blurred = new Set([...unknownFields, ...mistyped].map(({ path }) => path[depth - 1]))
    const firsts = new Set(pairs.map(([first]) => first))
    const likenesses = new Map([...firsts].map((first) => [first, likenessOf(first.declared.source)]))
    const isTwin = (pair: Pair): boolean =>
      likenesses.get(pair[0])?.(pair[1].declared.source) === true && !pair.some(({ path }) => blurred.has(path.at(-1)))
    const merged = merge(pairs.filter(isTwin))
    for (const pair of pairs) {
      const [first, later] = pair
      const problem =
        first.mount.mountPath === later.mount.mountPath
          ? `${describe(later)} and ${describe(first)} would share one mount in the build pod, so the build would never start.`
          : `${describe(later)} would silently deliver the content of ${describe(first)}: the pod names both alike.`
      const fix = isTwin(pair) ? merged : { declined: 'the two sources differ' }
      report({ path: later.mount.namePath, key: later.mount.volumeName, problem, remedy: remedyFor(pair), fix })
    }
  },
})
