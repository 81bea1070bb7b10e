// Converts the proposed spellings of volumes to the shipped one, or says why that would be a guess.

import { isList, type JsonRecord, listOf, recordOf, textOf } from '../../common/json.js'
import { formatPath, type Path, sibling, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { isDnsLabel } from '../../generated/validators.js'
import { type Content, type Edit, type Fix, Moved } from '../../model/fix.js'
import type { VolumeType } from '../../model/volumes.js'
import { SOURCE_KEYS, VOLUME_TYPES } from '../../model/volumes.js'
import type { UnknownField } from '../decoder.js'
import type { PlannedVolume } from './mount-plan.js'
import type { OpenShiftBuild } from './object.js'
import { takesVolumes } from './object.js'
import { changeOfMeaning, isInlineSource } from './unknown-fields.js'

interface LegacyVolumes {
  raw: unknown
  openshift?: OpenShiftBuild
  mountPlan: PlannedVolume[]
}

class Declined extends Error {}

function fixFrom(plan: () => Edit[]): Fix {
  try {
    return { edits: plan() }
  } catch (error) {
    if (error instanceof Declined) return { declined: error.message }
    throw error
  }
}

export const typeOfKey = (key: string): VolumeType => VOLUME_TYPES.find((type) => SOURCE_KEYS[type] === key) ?? 'Secret'

function refuseOtherFields(item: JsonRecord, known: string[]): void {
  const other = Object.keys(item).find((key) => !known.includes(key) && !(key === 'readOnly' && item[key] === true))
  if (other) throw new Declined(changeOfMeaning(other) ?? `${quote(other)} has no place in a build volume`)
}

function wrapSource({ path, key }: UnknownField, raw: unknown): Edit {
  const others = ['source', ...Object.values(SOURCE_KEYS)].filter((field) => field !== key)
  if (others.some((field) => valueAt(raw, sibling(path, field)) !== undefined))
    throw new Declined('a volume has two sources')
  return { op: 'replace', path, key: 'source', value: { type: typeOfKey(key), [key]: new Moved(path) } }
}

function attachMounts({ path, value }: UnknownField, volumes: PlannedVolume[]): Edit[] {
  if (!isList(value)) throw new Declined('volumeMounts is not a list')
  const byName = new Map(volumes.map((volume) => [volume.declared.name, volume]))
  if (byName.size < volumes.length) throw new Declined('two volumes share a name')
  const added = new Map<PlannedVolume, Content[]>()
  value.map(recordOf).forEach((mount, index) => {
    refuseOtherFields(mount, ['name', 'mountPath'])
    const volume = byName.get(textOf(mount.name))
    if (!volume || !textOf(mount.mountPath))
      throw new Declined(`volumeMounts[${index}] needs a mountPath and the name of a volume`)
    const items = added.get(volume) ?? []
    items.push({ destinationPath: new Moved([...path, index, 'mountPath']) })
    added.set(volume, items)
  })
  return [
    ...[...added].map(([volume, items]): Edit => ({ op: 'append', path: [...volume.path, 'mounts'], items })),
    { op: 'remove', path },
  ]
}

/** An input, or an item of `source.volumes`, as a build volume. */
function toVolume(at: Path, type: unknown, member: string, raw: unknown, names: Set<string | undefined>): Content {
  const item = recordOf(valueAt(raw, at))
  refuseOtherFields(item, ['type', member, 'destinationDir', 'useVolume'])
  refuseOtherFields(recordOf(item[member]), ['name'])
  const objectName = textOf(recordOf(item[member]).name)
  if ((type !== 'Secret' && type !== 'ConfigMap') || !objectName)
    throw new Declined(`${formatPath(at)} names no Secret or ConfigMap`)
  if (!textOf(item.destinationDir).startsWith('/'))
    throw new Declined(`${formatPath(at)} has no absolute destinationDir to mount at`)
  const label = objectName.slice(0, 55).replaceAll('.', '-')
  const stem = isDnsLabel(label) ? label : SOURCE_KEYS[type].toLowerCase()
  const name = names.has(stem) ? `${stem}-${names.size + 1}` : stem
  names.add(name)
  const object = { [type === 'Secret' ? 'secretName' : 'name']: new Moved([...at, member, 'name']) }
  return {
    name,
    source: { type, [SOURCE_KEYS[type]]: object },
    mounts: [{ destinationPath: new Moved([...at, 'destinationDir']) }],
  }
}

function removalsOf(inputs: Path[], raw: unknown): Edit[] {
  return ['secrets', 'configMaps'].flatMap((key) => {
    const list = ['spec', 'source', key]
    const gone = inputs.filter((path) => path[2] === key)
    const isEmptied = gone.length > 0 && gone.length === listOf(valueAt(raw, list)).length
    return (isEmptied ? [list] : gone).map((path): Edit => ({ op: 'remove', path }))
  })
}

function moveInputs(unknownFields: UnknownField[], { openshift, mountPlan, raw }: LegacyVolumes): Edit[] {
  const strategy = openshift?.strategy
  if (!takesVolumes(strategy)) throw new Declined('only the Docker and Source strategies have volumes')
  const names = new Set(mountPlan.map(({ declared }) => declared.name))
  const items = unknownFields.flatMap(({ key, path, value, owner }) => {
    if (key === 'volumes')
      return listOf(value).map((item, index) =>
        toVolume([...path, index], recordOf(item).type, 'reference', raw, names),
      )
    if (value !== true || !/^(Secret|ConfigMap)BuildSource$/.test(owner))
      throw new Declined('useVolume is not true on an input')
    const type = owner === 'SecretBuildSource' ? 'Secret' : 'ConfigMap'
    return [toVolume(path.slice(0, -1), type, SOURCE_KEYS[type], raw, names)]
  })
  const lists = unknownFields.filter(({ key }) => key === 'volumes').map(({ path }): Edit => ({ op: 'remove', path }))
  const inputs = unknownFields.filter(({ key }) => key === 'useVolume').map(({ path }) => path.slice(0, -1))
  return [...lists, ...removalsOf(inputs, raw), { op: 'append', path: [...strategy.path, 'volumes'], items }]
}

/** Each of the two spellings is converted whole or not at all. Returns the fix that settles a dropped. */
export function convertLegacy(unknownFields: UnknownField[], subject: LegacyVolumes): (dropped: UnknownField) => Fix {
  const isPodStyle = (dropped: UnknownField): boolean => isInlineSource(dropped) || dropped.key === 'volumeMounts'
  const podStyle = fixFrom(() => {
    const [mounts, another] = unknownFields.filter(({ key }) => key === 'volumeMounts')
    if (another) throw new Declined('there are several volumeMounts lists')
    const sources = unknownFields.filter(isInlineSource).map((dropped) => wrapSource(dropped, subject.raw))
    return mounts ? sources.concat(attachMounts(mounts, subject.mountPlan)) : sources
  })
  const inputStyle = fixFrom(() =>
    moveInputs(
      unknownFields.filter((dropped) => !isPodStyle(dropped)),
      subject,
    ),
  )
  return (dropped) => (isPodStyle(dropped) ? podStyle : inputStyle)
}
