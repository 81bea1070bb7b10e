// The faults that only a file's text shows: repeated keys and its encoding.
import { textOf } from '../common/json.js'
import { quote } from '../common/text.js'
import { MOST_FINDINGS_PER_RULE } from '../engine/findings.js'
import duplicateKey from '../rules/reading/duplicate-key.js'
import fileEncoding from '../rules/reading/file-encoding.js'
import { type Repeat, repeatedKeys } from '../syntax/repeated-keys.js'
import { type Document, locate, resolved } from '../syntax/tree.js'
import { type FoundObject, isBuild, type Observation } from './objects.js'
import type { Manifest } from './read.js'

function observeRepeats(repeats: Iterable<Repeat>): Observation[] {
  const observed: Observation[] = []
  for (const { path, offset } of repeats) {
    if (observed.length >= MOST_FINDINGS_PER_RULE) break
    const problem = `${quote(String(path.at(-1)))} is set twice, and kubectl silently keeps the last value.`
    const remedy = path.length === 1 ? 'Keep one, or put "---" between two objects.' : 'Keep one of them.'
    observed.push({ rule: duplicateKey, problem: { path, problem, remedy }, offset })
  }
  return observed
}

export const repeatsIn = ({ document, path }: FoundObject): Observation[] =>
  document.mayRepeatKeys ? observeRepeats(repeatedKeys(resolved(locate(document.root(), path).node))) : []

/** A key repeated at the top can hide a whole build: two documents with no `---` between them read as the second. */
export function repeatsAround({ documents, objects }: Manifest): [Document, Observation[]][] {
  const wrapsBuilds = new Map(objects.filter(isBuild).map(({ document, path }) => [document, path.length > 0]))
  const hidesBuild = (document: Document): boolean => {
    const root = document.root()
    return (
      root.kind === 'map' &&
      root.entries.some(({ name, node }) => name === 'kind' && /^Build(Config)?$/.test(textOf(node.value)))
    )
  }
  return documents
    .filter((document) => document.mayRepeatKeys && (wrapsBuilds.get(document) ?? hidesBuild(document)))
    .map((document) => [document, observeRepeats(repeatedKeys(document.root(), 0))])
}

export function encodingOf({ encoding, lines }: Manifest): Observation[] {
  if (encoding !== 'legacy') return []
  const problem =
    'The file is not UTF-8 but Windows-1252, Shift-JIS or the like, so kubectl turns each character outside ASCII into U+FFFD.'
  const offset = lines.text.indexOf('\ufffd')
  return [{ rule: fileEncoding, problem: { path: [], problem, remedy: 'Save it as UTF-8.' }, offset }]
}
