// A baseline as it is stored. Every later release opens this version whole.
import { existsSync, statSync } from 'node:fs'
import { attempt, BuildgateError } from '../common/errors.js'
import { isList, parseJson, recordOf, textOf } from '../common/json.js'
import { quote } from '../common/text.js'
import { writeAtomically } from '../common/write-file.js'
import type { Recorded } from '../engine/results.js'
import { decodeText, readBytes } from '../manifests/encoding.js'
import { leavesCheckout } from '../repository/links.js'
import { toJson } from './json.js'

const HEADER = { apiVersion: 'buildgate.dev/v1', kind: 'Baseline' }
const TEXTS = ['file', 'kind', 'name', 'rule', 'item', 'digest']

export interface BaselineEntry extends Recorded {
  /** Of what tells the finding from others of its rule in its object. */
  digest: string
}

function entryOf(written: unknown, where: string): BaselineEntry {
  const record = recordOf(written)
  const missing = TEXTS.find((key) => typeof record[key] !== 'string')
  if (missing) throw new BuildgateError(`${where} has no text for "${missing}"`)
  const text = (key: string): string => textOf(record[key])
  return {
    file: text('file'),
    kind: text('kind'),
    namespace: text('namespace') || undefined,
    name: text('name'),
    rule: text('rule'),
    item: text('item'),
    digest: text('digest'),
  }
}

const textIn = (file: string): string =>
  attempt(`cannot read the baseline ${file}`, () => decodeText(readBytes(file)).text)

function entriesIn(value: unknown, file: string): BaselineEntry[] {
  const { apiVersion, kind, findings } = recordOf(value)
  if (kind !== HEADER.kind) throw new BuildgateError(`${file} is not a baseline that --write-baseline made`)
  if (apiVersion !== HEADER.apiVersion) {
    const version = quote(textOf(apiVersion))
    throw new BuildgateError(`the baseline ${file} has the apiVersion ${version}, which needs a newer buildgate`)
  }
  if (!isList(findings)) throw new BuildgateError(`the baseline ${file} has no list of findings`)
  return findings.map((entry, index) => entryOf(entry, `in the baseline ${file}, findings[${index}]`))
}

export function readBaseline(file: string): BaselineEntry[] {
  if (!existsSync(file)) throw new BuildgateError(`the baseline ${file} does not exist; --write-baseline makes it`)
  const value = parseJson(textIn(file))
  if (value === undefined) throw new BuildgateError(`the baseline ${file} is not JSON; --write-baseline makes it anew`)
  return entriesIn(value, file)
}

/** The entries of a baseline that is about to be replaced. Any other file is refused, so that a mistyped name cannot overwrite a manifest. */
export function readReplaced(file: string): BaselineEntry[] {
  if (leavesCheckout(file))
    throw new BuildgateError(`the baseline ${file} is behind a link that leads out of the checkout; name its real path`)
  if (!existsSync(file)) return []
  if (!statSync(file).isFile()) throw new BuildgateError(`the baseline ${file} is not a regular file`)
  const text = textIn(file)
  if (/^[\s{}[\]]*$/.test(text)) return []
  const value = parseJson(text)
  const isConflicted = value === undefined && text.includes(`"kind": "${HEADER.kind}"`)
  return isConflicted ? [] : entriesIn(value, file)
}

/** The same entries give the same bytes, in any order and any locale. */
export function writeBaseline(file: string, entries: BaselineEntry[]): void {
  const findings = entries
    .map((entry) => ({ entry, order: Object.values(entry).join('\0') }))
    .sort((a, b) => Number(a.order > b.order) - Number(a.order < b.order))
    .map(({ entry }) => entry)
  writeAtomically(file, toJson({ ...HEADER, findings }), existsSync(file) ? undefined : 0o644)
}
