// Searches an image, given as the stream of a docker-archive, for the secrets that its build was lent.

import type { ReadEntry } from 'tar/read-entry'
import { BuildgateError } from '../../common/errors.js'
import { isList, isRecord, listOf, parseJson, recordOf, textOf } from '../../common/json.js'
import { formatPath, type Path } from '../../common/path.js'
import { isAtOrBelow } from '../../model/unix-path.js'
import type { SecretKey, SecretPattern } from '../secrets/lent.js'
import { Matcher } from '../secrets/matcher.js'
import { FileScanner, layerParser, strictParser } from './layer.js'

export interface Find {
  pattern: SecretPattern
  place: 'layer' | 'config' | 'history'
  /** A file of the layer, or a field of the configuration. */
  path: string
  /** From 0. */
  layer?: number
  /** The entry of the image's history that made the layer, or that holds the secret. */
  entry?: number
  /** Whether a later layer hides the file. */
  isDeleted?: boolean
}

export interface HistoryEntry {
  createdBy: string
  hasLayer: boolean
}

export interface Search {
  finds: Find[]
  /** The keys that were found in more places than `finds` lists. */
  overflowing: Set<SecretKey>
  history: HistoryEntry[]
  layers: number
  files: number
  bytes: number
}

const MOST_FINDS_PER_KEY = 10
const LARGEST_JSON = 32 * 1024 * 1024

/** Every string of a JSON value, its keys too. */
function* textsIn(value: unknown, path: Path): Iterable<[Path, string]> {
  if (typeof value === 'string') yield [path, value]
  if (isList(value)) for (const [index, item] of value.entries()) yield* textsIn(item, [...path, index])
  if (!isRecord(value)) return
  for (const [key, item] of Object.entries(value)) {
    yield [path, key]
    yield* textsIn(item, [...path, key])
  }
}

class ImageSearch {
  readonly result: Search = { finds: [], overflowing: new Set(), history: [], layers: 0, files: 0, bytes: 0 }
  fault: string | undefined
  readonly #matcher: Matcher<SecretPattern>
  readonly #scanner: FileScanner
  /** The layers' names in the archive, in the order in which they came. */
  readonly #layers: string[] = []
  readonly #documents = new Map<string, Buffer[]>()

  constructor(patterns: SecretPattern[]) {
    this.#matcher = new Matcher(patterns)
    this.#scanner = new FileScanner(this.#matcher)
  }

  readonly onFault = (cause: string): void => {
    this.fault ??= cause
  }

  read(entry: ReadEntry): void {
    if (entry.type === 'File' && entry.path.endsWith('.tar')) this.#readLayer(entry)
    else if (entry.path.endsWith('.json') && entry.size <= LARGEST_JSON) {
      const chunks: Buffer[] = []
      this.#documents.set(entry.path, chunks)
      entry.on('data', (chunk: Buffer) => chunks.push(chunk))
    } else entry.resume()
  }

  /** The archive ends with its manifest, which says what the layers are and in which order. */
  finish(): void {
    const parsed = (name: string): unknown => parseJson(Buffer.concat(this.#documents.get(name) ?? []).toString())
    const manifest = recordOf(listOf(parsed('manifest.json'))[0])
    const [config, layers] = [parsed(textOf(manifest.Config)), listOf(manifest.Layers).map(textOf)]
    if (!isRecord(config) || layers.some((name) => !this.#layers.includes(name)))
      this.onFault('its archive is incomplete')
    const { result } = this
    result.layers = layers.length
    result.history = listOf(recordOf(config).history)
      .map(recordOf)
      .map((entry) => ({ createdBy: textOf(entry.created_by), hasLayer: !entry.empty_layer }))
    const makers = result.history.flatMap(({ hasLayer }, index) => (hasLayer ? index : []))
    for (const find of result.finds) {
      find.layer = layers.indexOf(this.#layers[find.layer ?? 0] ?? '')
      if (makers.length === layers.length) find.entry = makers[find.layer]
    }
    for (const [path, text] of textsIn(config, [])) {
      const [top, entry] = path
      const where = top === 'history' ? ({ place: top, entry: Number(entry) } as const) : ({ place: 'config' } as const)
      // Docker's format keeps a second copy of the configuration, under this key.
      const field = formatPath(top === 'container_config' ? ['config', ...path.slice(1)] : path)
      this.#matcher.find(Buffer.from(text), (pattern) => this.#add({ pattern, path: field, ...where }))
    }
  }

  #readLayer(entry: ReadEntry): void {
    const layer = this.#layers.push(entry.path) - 1
    if (entry.size === 0) {
      entry.resume()
      return
    }
    const parser = layerParser(this.#scanner, {
      onFile: () => this.result.files++,
      onMatch: (pattern, path) => this.#add({ pattern, place: 'layer', layer, path }),
      onDeleted: (path) => {
        for (const find of this.result.finds) find.isDeleted ||= find.layer !== layer && isAtOrBelow(find.path, path)
      },
      onFault: this.onFault,
    })
    entry.on('end', () => parser.end())
    entry.on('data', (chunk: Buffer) => parser.write(chunk))
  }

  /** One find for a key in one place. The whole value says more than a token of it. */
  #add(find: Find): void {
    const { finds, overflowing } = this.result
    const ofKey = finds.filter(({ pattern }) => pattern.of === find.pattern.of)
    const known = ofKey.find(({ layer, path }) => layer === find.layer && path === find.path)
    if (known) known.pattern = known.pattern.isPart && !find.pattern.isPart ? find.pattern : known.pattern
    else if (ofKey.length < MOST_FINDS_PER_KEY) finds.push(find)
    else overflowing.add(find.pattern.of)
  }
}

/** Throws a BuildgateError unless every byte of every layer was read. */
export async function searchArchive(
  archive: AsyncIterable<Buffer>,
  patterns: SecretPattern[],
  onProgress?: (bytes: number) => void,
): Promise<Search> {
  const search = new ImageSearch(patterns)
  const parser = strictParser(search.onFault)
  parser.on('entry', (entry: ReadEntry) => search.read(entry))
  for await (const chunk of archive) {
    parser.write(chunk)
    search.result.bytes += chunk.length
    onProgress?.(search.result.bytes)
  }
  parser.end()
  search.finish()
  if (search.fault) throw new BuildgateError(`the image was built, but could not be searched: ${search.fault}`)
  return search.result
}
