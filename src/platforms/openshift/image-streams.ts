// The images that a build names, and among them the image streams that it reads, watches and pushes to.

import type { Path } from '../../common/path.js'
import type { ObjectReference } from '../../generated/api.js'
import { isStreamName } from '../../model/names.js'
import { isTag } from './known-streams.js'
import { decodeObject, hasPod, type OpenShiftBuild, OUTPUT, SOURCE } from './object.js'
import { type Trigger, triggersOf } from './triggers.js'

export interface ReferenceField {
  role: 'from' | 'output' | 'trigger'
  path: Path
  /** With OpenShift's defaults. */
  value: ObjectReference
}

const TARGET: Path = [...OUTPUT, 'to']

export function imageFields({ strategy, source, output }: OpenShiftBuild, triggers: Trigger[]): ReferenceField[] {
  const fields: ReferenceField[] = []
  if (strategy?.from) fields.push({ role: 'from', path: [...strategy.path, 'from'], value: strategy.from })
  source.images?.forEach(({ from = {} }, index) => {
    fields.push({ role: 'from', path: [...SOURCE, 'images', index, 'from'], value: from })
  })
  if (output) fields.push({ role: 'output', path: TARGET, value: output })
  for (const { type, written, path } of triggers) {
    const value = type === 'ImageChange' && written.imageChange?.from
    if (value) fields.push({ role: 'trigger', path: [...path, 'imageChange', 'from'], value })
  }
  return fields
}

export interface StreamUse {
  role: ReferenceField['role']
  path: Path
  /** As written, or else the build's own. */
  namespace: string
  stream: string
  /** None in an ImageStreamImage. */
  tag: string | undefined
}

export function streamUse({ role, path, value }: ReferenceField, own: string): StreamUse | undefined {
  const { kind, name = '', namespace } = value
  if (kind !== 'ImageStreamTag' && kind !== 'ImageStreamImage') return undefined
  const end = name.indexOf(kind === 'ImageStreamTag' ? ':' : '@')
  const tag = end < 0 ? '' : name.slice(end + 1)
  const stream = end < 0 ? name : name.slice(0, end)
  return { role, path, namespace: namespace || own, stream, tag: kind === 'ImageStreamTag' ? tag : undefined }
}

export const streamUses = (build: OpenShiftBuild, triggers: Trigger[], namespace: string): StreamUse[] =>
  imageFields(build, triggers).flatMap((field) => streamUse(field, namespace) ?? [])

/** The namespaces that a BuildConfig or Build names for its image streams. */
export function streamNamespaces(object: unknown): string[] {
  const build = decodeObject(object, 'BuildConfig')
  return [...new Set(streamUses(build, triggersOf(build), '').map(({ namespace }) => namespace))].filter(Boolean)
}

const IN_OWN_REGISTRY = /^image-registry\.openshift-image-registry\.svc[\w.]*:5000\/([^/]+)\/([^/:]+)(?::([^/]+))?$/

/** The tag that a reference stands for. A pull spec in the cluster's own registry stands for one too. */
export function tagOf(field: ReferenceField, own: string): StreamUse | undefined {
  const { role, path, value } = field
  if (value.kind !== 'DockerImage') return streamUse(field, own)
  const [, namespace, stream, tag = 'latest'] = IN_OWN_REGISTRY.exec(value.name ?? '') ?? []
  return namespace && stream ? { role, path, namespace, stream, tag } : undefined
}

/** The tag that a build renews. */
export function pushedTag({ output, strategy }: OpenShiftBuild, own: string): StreamUse | undefined {
  if (!output || strategy?.type === 'JenkinsPipeline') return undefined
  return tagOf({ role: 'output', path: TARGET, value: output }, own)
}

/** Far longer than any real one. Each trigger may stand for the strategy's tag, or be in the build's namespace. */
const LONGEST_TAG_ID = 1000

export const isComparableTag = (from: ObjectReference | undefined, own: string): from is ObjectReference =>
  from?.kind === 'ImageStreamTag' && (from.namespace || own).length + (from.name ?? '').length <= LONGEST_TAG_ID

export interface Watch extends StreamUse {
  trigger: Path
}

/** The tags whose change starts the build. One that a trigger starts gets no binary input, so it renews nothing. */
export function watchedTags({ strategy, source }: OpenShiftBuild, triggers: Trigger[], own: string): Watch[] {
  if (source.binary) return []
  return triggers.flatMap(({ type, written: { imageChange }, path: trigger }) => {
    const value = imageChange?.from ?? strategy?.from
    if (type !== 'ImageChange' || imageChange?.paused || !isComparableTag(value, own)) return []
    const path = imageChange?.from ? [...trigger, 'imageChange', 'from'] : [...(strategy?.path ?? []), 'from']
    const use = streamUse({ role: 'trigger', path, value }, own)
    return use ? Object.assign(use, { trigger }) : []
  })
}

export const tagId = ({ namespace, stream, tag }: Pick<StreamUse, 'namespace' | 'stream' | 'tag'>): string =>
  `${namespace}/${stream}:${tag}`

/** The fields that say which tag is meant. */
export const fieldsOfUse = ({ path }: StreamUse): Path[] => ['kind', 'name', 'namespace'].map((key) => [...path, key])

/** The streams that can be looked up, because their names are known and well formed. */
export function soundStreamUses(
  { openshift, triggers, namespace }: { openshift: OpenShiftBuild; triggers: Trigger[]; namespace: string },
  isUnknown: (path: Path) => boolean,
): StreamUse[] {
  const seen = new Set<string>()
  return streamUses(openshift, triggers, namespace).filter((use) => {
    const { role, stream, tag } = use
    if (fieldsOfUse(use).some(isUnknown) || !isStreamName(stream) || (tag !== undefined && !isTag(tag))) return false
    // Jenkins neither pulls nor pushes what these fields name.
    if (role !== 'trigger' && !hasPod(openshift)) return false
    // A trigger mostly repeats the image that it is there for.
    const id = `${role === 'output'} ${tagId(use)}`
    return !seen.has(id) && seen.add(id)
  })
}
