// The content of the Secrets and ConfigMaps that a build names: from a folder, from the manifests, or from the cluster.

import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { attempt, BuildgateError } from '../../common/errors.js'
import { type JsonRecord, recordOf, textOf } from '../../common/json.js'
import { quote } from '../../common/text.js'
import type { DataKind, ImageField } from '../../model/description.js'
import { isDataKey } from '../../model/names.js'
import type { StreamUse } from '../../platforms/openshift/image-streams.js'
import type { KeptObject, NearbyObjects } from '../../repository/context.js'
import { nameOf } from '../../repository/objects.js'

export type Data = ReadonlyMap<string, Buffer>

/** Each method gives a string where it has no answer, which says why. */
export interface ClusterSupplier {
  object(kind: DataKind, name: string): Promise<JsonRecord | string>
  image(use: StreamUse, field: ImageField): Promise<{ pullSpec: string } | string>
}

export interface Suppliers {
  /** By the object's name. */
  folders: Record<DataKind, ReadonlyMap<string, string>>
  /** Pull specs, by the name of an ImageStreamTag. */
  images: ReadonlyMap<string, string>
  around: NearbyObjects
  /** The file and the namespace of the build. */
  file: string
  namespace: string
  cluster?: ClusterSupplier
}

export const DATA_FLAGS = { Secret: '--secret', ConfigMap: '--config-map' } as const

const LARGEST_OBJECT = 1024 * 1024

/** As with `oc create secret generic --from-file=DIR`, folders inside it are passed over. */
function readFolder(folder: string): Data {
  if (!statSync(folder).isDirectory())
    throw new BuildgateError(`${folder} is a file: give a folder that holds one file for each key`)
  const files = readdirSync(folder)
    .map((key) => ({ key, stats: statSync(join(folder, key)) }))
    .filter(({ stats }) => stats.isFile())
  const unfit = files.find(({ key }) => !isDataKey(key))
  if (unfit)
    throw new BuildgateError(
      `the file ${quote(unfit.key)} in ${folder} cannot be a key: use only letters, digits, "-", "_" and "."`,
    )
  if (files.reduce((sum, { stats }) => sum + stats.size, 0) > LARGEST_OBJECT)
    throw new BuildgateError(`the files in ${folder} exceed the 1 MiB that a Secret or ConfigMap can hold`)
  return new Map(files.map(({ key }) => [key, readFileSync(join(folder, key))]))
}

const ENCODINGS = {
  Secret: { data: 'base64', stringData: 'utf8' },
  ConfigMap: { binaryData: 'base64', data: 'utf8' },
} as const

/** A string says why the cluster would not store it. */
function dataOf(kind: DataKind, object: JsonRecord): Data | string {
  const data = new Map<string, Buffer>()
  for (const [map, encoding] of Object.entries(ENCODINGS[kind])) {
    for (const [key, value] of Object.entries(recordOf(object[map]))) {
      if (!isDataKey(key)) return `${quote(key)} cannot be a key of it`
      if (value !== null && typeof value !== 'string') return `the value of its key ${quote(key)} is not a string`
      if (encoding === 'base64' && /[^A-Za-z\d+/=\r\n]/.test(textOf(value)))
        return `the value of its key ${quote(key)} is not base64`
      data.set(key, Buffer.from(textOf(value), encoding))
    }
  }
  return data
}

/** Those in the build's own file win. */
export function objectsNamed({ around, file }: Suppliers, kind: string, name: string, namespace: string): KeptObject[] {
  const found = around.find(
    (object) =>
      object.kind === kind &&
      nameOf(object) === name &&
      (!object.namespace || !namespace || object.namespace === namespace),
  )
  const beside = found.filter((kept) => kept.file === file)
  return beside.length > 0 ? beside : found
}

/** Helm is given such a mark for each value that a chart leaves blank. A ConfigMap's own text may hold the like. */
const BLANK_MARKS = { Secret: /__[A-Z][A-Z\d_]{0,39}__/, ConfigMap: /^__[A-Z][A-Z\d_]{0,39}__$/ }

function fromManifests(suppliers: Suppliers, kind: DataKind, name: string): Data | string {
  const kept = objectsNamed(suppliers, kind, name, suppliers.namespace)
  const found = kept.map(({ object }) => object)
  const [object] = found
  if (!object) return 'it is not in the files'
  const contents = found.map(({ value }) => JSON.stringify([value.data, value.stringData, value.binaryData]))
  if (new Set(contents).size > 1) return 'the files hold several that differ'
  if (object.value.sops) return 'its values in the files are encrypted'
  if (object.unknown.some(([top = '']) => top in ENCODINGS[kind]))
    return 'a parameter in it has no value, which -p NAME=VALUE would set'
  const data = dataOf(kind, object.value)
  if (typeof data === 'string') return data
  const isRendered = kept[0]?.file === undefined
  const blank = isRendered && [...data].find(([, value]) => BLANK_MARKS[kind].test(value.toString()))
  if (blank) return `its key ${quote(blank[0])} waits for a value, which --values FILE would set`
  return data.size === 0 ? 'it has no keys in the files' : data
}

/** A string says why it is missing. */
export async function findData(suppliers: Suppliers, kind: DataKind, name: string): Promise<Data | string> {
  const folder = suppliers.folders[kind].get(name)
  if (folder !== undefined) return attempt(`cannot read ${folder}`, () => readFolder(folder))
  const written = fromManifests(suppliers, kind, name)
  if (typeof written !== 'string' || !suppliers.cluster) return written
  const object = await suppliers.cluster.object(kind, name)
  return typeof object === 'string' ? object : dataOf(kind, object)
}
