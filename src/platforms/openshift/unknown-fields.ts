// Fields that OpenShift drops. Each belongs to one rule, by what is lost with it.

import { isBlank, isRecord, listOf, recordOf, textOf } from '../../common/json.js'
import { formatPath, type Path, sibling, valueAt } from '../../common/path.js'
import { likelySpelling } from '../../common/suggest.js'
import { SHAPES } from '../../generated/validators.js'
import type { Fix } from '../../model/fix.js'
import { typesIn } from '../../model/volumes.js'
import type { UnknownField } from '../decoder.js'
import { typeNameOf } from '../decoder.js'
import { fieldsOf } from './decode.js'

export type UnknownFieldKind = 'host-path' | 'legacy' | 'misplaced' | 'volume-field' | 'unknown'

const VOLUME_PARTS = /Volume|KeyToPath/
const VOLUMES_KEY = /^(build)?volumes?$/i

export const isInlineSource = ({ owner, key }: UnknownField): boolean =>
  owner === 'BuildVolume' && ['secret', 'configMap', 'csi'].includes(key)

const isSourceVolumes = ({ owner, key, value }: UnknownField): boolean =>
  owner === 'BuildSource' && key === 'volumes' && listOf(value).some((item) => 'reference' in recordOf(item))

/** Whether a misspelt or misplaced map takes volumes down with it. */
const holdsVolumes = (value: unknown, depth: number): boolean =>
  isRecord(value) &&
  (listOf(value.volumes).length > 0 ||
    (depth > 0 && Object.values(value).some((child) => holdsVolumes(child, depth - 1))))

export const meansVolumes = (key: string): boolean =>
  VOLUMES_KEY.test(key) || likelySpelling(key, ['volumes']) !== undefined

function kindInVolume(dropped: UnknownField): UnknownFieldKind {
  const { key, value, owner } = dropped
  if (key.toLowerCase() === 'hostpath') return 'host-path'
  if (isInlineSource(dropped)) return 'legacy'
  // Every build volume is read-only, and a mount needs no name to find its volume.
  const losesNothing = (key === 'readOnly' && value === true) || (key === 'name' && owner === 'BuildVolumeMount')
  return losesNothing || (isBlank(value) && owner !== 'BuildVolumeSource') ? 'unknown' : 'volume-field'
}

export function kindOf(dropped: UnknownField): UnknownFieldKind {
  const { key, value, owner, path } = dropped
  if (VOLUME_PARTS.test(owner) || path.at(-2) === 'nodePublishSecretRef') return kindInVolume(dropped)
  if (isBlank(value) || path[0] === 'status' || path[0] === 'metadata') return 'unknown'
  if (key === 'volumeMounts' || (key === 'useVolume' && value !== false) || isSourceVolumes(dropped)) return 'legacy'
  if (typeof value !== 'object') return 'unknown'
  const isPartOfBuild = path.length > 1 || likelySpelling(key, ['spec', 'strategy', 'dockerStrategy', 'sourceStrategy'])
  return meansVolumes(key) || (isPartOfBuild && holdsVolumes(value, 1)) ? 'misplaced' : 'unknown'
}

/** Five rules ask about the same unknownFields. */
const KINDS = new WeakMap<UnknownField[], UnknownFieldKind[]>()

export function unknownFieldsOf(unknownFields: UnknownField[], kind: UnknownFieldKind): UnknownField[] {
  if (unknownFields.length === 0) return unknownFields
  const kinds = KINDS.get(unknownFields) ?? unknownFields.map(kindOf)
  KINDS.set(unknownFields, kinds)
  return unknownFields.filter((_, index) => kinds[index] === kind)
}

const SYNONYMS = new Map([
  ['BuildVolumeMount.mountPath', 'destinationPath'],
  ['BuildVolumeMount.destinationDir', 'destinationPath'],
  ['BuildVolumeMount.destination', 'destinationPath'],
  ['BuildVolumeMount.path', 'destinationPath'],
  ['BuildVolume.volumeMounts', 'mounts'],
  ['SecretVolumeSource.name', 'secretName'],
  ['ConfigMapVolumeSource.configMapName', 'name'],
  ['BuildTriggerPolicy.imageChangeParams', 'imageChange'],
  ['GitBuildSource.url', 'uri'],
  ['GitBuildSource.branch', 'ref'],
  ['BuildConfigSpec.serviceAccountName', 'serviceAccount'],
  ['BuildSpec.serviceAccountName', 'serviceAccount'],
])

/** The field beside it that a dropped most likely misspells. */
export function intendedSibling({ owner, key, path }: UnknownField): Path | undefined {
  const field = SYNONYMS.get(`${owner}.${key}`) ?? likelySpelling(key, fieldsOf(owner))
  return field ? sibling(path, field) : undefined
}

const FIELD_HOMES = new Map<string, Path[]>()

/** Every place, outside lists, where a field of this name belongs. */
function homesOf(field: string): Path[] {
  const visit = (typeName: string, path: Path): void => {
    for (const [key, shape] of Object.entries(SHAPES[typeName]?.properties ?? {})) {
      FIELD_HOMES.set(key, [...(FIELD_HOMES.get(key) ?? []), [...path, key]])
      if (key !== 'status' && key !== 'revision') visit(typeNameOf(shape), [...path, key])
    }
  }
  if (FIELD_HOMES.size === 0) visit('BuildConfig', [])
  return FIELD_HOMES.get(field) ?? []
}

/** The places one level down from a dropped where its key is a field. This reaches into the items of lists. */
function homesBelow({ owner, key, path }: UnknownField, raw: unknown): Path[] {
  const parent = path.slice(0, -1)
  // A trigger's type names its member, even where that is not written.
  const member = textOf(valueAt(raw, [...parent, 'type'])).toLowerCase()
  return Object.entries(SHAPES[owner]?.properties ?? {})
    .filter(([field, shape]) => field !== 'status' && fieldsOf(typeNameOf(shape)).includes(key))
    .filter(([field]) => field.toLowerCase() === member || valueAt(raw, [...parent, field]))
    .map(([field]) => [...parent, field, key])
}

/** The nearest level where a unknown's key is a field, preferring maps that the object has. */
function intendedLevel(dropped: UnknownField, raw: unknown): Path | undefined {
  const { key, path } = dropped
  const [below, ...others] = homesBelow(dropped, raw)
  if (below && others.length === 0 && valueAt(raw, below) === undefined) return below
  const score = (home: Path): number => {
    const shared = home.findIndex((step, index) => step !== path[index])
    return (valueAt(raw, home.slice(0, -1)) ? 100 : 0) + 10 * shared - home.length
  }
  // These say different things in many places, so no one of them is the likely home.
  if (['name', 'namespace', 'kind', 'type', 'apiVersion'].includes(key)) return undefined
  const homes = homesOf(key).filter((home) => home.join() !== path.join())
  return homes.toSorted((a, b) => score(b) - score(a))[0]
}

/** The `source` of the volume that holds a dropped, if the dropped is all that it has. */
export function emptiedSource({ owner, path }: UnknownField, raw: unknown): Path[] {
  const source = owner === 'BuildVolume' ? sibling(path, 'source') : path.slice(0, -1)
  return typesIn(recordOf(valueAt(raw, source))).length === 0 ? [source] : []
}

export const NO_EQUIVALENT = new Map([
  ['readOnly', 'Remove it, and have the build write elsewhere: build volumes are always read-only.'],
  ['subPath', 'Remove it, and pick the files with "items": a volume is always mounted as a whole folder.'],
])

/** Why a mount's field has no faithful translation, if that is so. */
export const changeOfMeaning = (key: string): string | undefined =>
  NO_EQUIVALENT.has(key)
    ? `build volumes have nothing like ${key === 'readOnly' ? 'readOnly: false' : key}, so the meaning would change`
    : undefined

/** Where a dropped field was probably meant to go. */
export function remedyForUnknownField(dropped: UnknownField, raw: unknown): string {
  const field = intendedSibling(dropped)?.at(-1)
  const level = intendedLevel(dropped, raw)
  const isSameWord = String(field).toLowerCase() === dropped.key.toLowerCase()
  if (field && (isSameWord || !level)) return `Write "${field}".`
  return level ? `Move it to ${formatPath(level)}.` : 'Remove it.'
}

/** Renames a field that differs from a real one only in letter case, unless the real one is set too. */
export function letterCaseFix(dropped: UnknownField, raw: unknown): Fix | undefined {
  const intended = intendedSibling(dropped)
  const key = String(intended?.at(-1))
  if (!intended || key.toLowerCase() !== dropped.key.toLowerCase()) return undefined
  return valueAt(raw, intended) === undefined
    ? { edits: [{ op: 'rename', path: dropped.path, key }] }
    : { declined: `${key} is set too` }
}
