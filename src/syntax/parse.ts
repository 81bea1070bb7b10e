import type { Path } from '../common/path.js'
import { explained } from './causes.js'
import { parseJsonStream } from './json.js'
import { type Document, SyntaxFault } from './tree.js'
import { parseYaml } from './yaml.js'

/** Bounds a tree's memory. Real manifests reach the limit on size first. */
export const MOST_VALUES = 5_000_000

function refuseCrowded(text: string): void {
  if (text.length <= MOST_VALUES) return
  const separators = /[,[{]|[-:?]\s/g
  for (let count = 0; separators.test(text); count++) {
    if (count >= MOST_VALUES)
      throw new SyntaxFault(`it holds more than the limit of ${MOST_VALUES} values`, separators.lastIndex, true)
  }
}

/** Like kubectl, it reads what starts as JSON as JSON, and failing that as YAML. */
function parseEither(text: string): Document[] {
  if (!/^\s*[{[]/.test(text)) return parseYaml(text)
  try {
    return parseJsonStream(text)
  } catch (jsonFault) {
    if (!(jsonFault instanceof SyntaxFault) || jsonFault.isLimit) throw jsonFault
    try {
      return parseYaml(text)
    } catch (yamlFault) {
      throw /^[\s{[]*["/]/.test(text) ? jsonFault : yamlFault
    }
  }
}

/** The documents of a text. Throws a SyntaxFault. */
export function parseDocuments(text: string): Document[] {
  refuseCrowded(text)
  try {
    return parseEither(text)
  } catch (fault) {
    throw fault instanceof SyntaxFault ? explained(fault, text) : fault
  }
}

/** None for a text that does not parse. */
export function documentsIn(text: string): Document[] {
  try {
    return parseDocuments(text)
  } catch (error) {
    if (error instanceof SyntaxFault) return []
    throw error
  }
}

/** The values in a string that holds YAML, each with the steps by which a finding's path reaches it. */
export function valuesIn(text: string): [value: unknown, steps: Path][] {
  const documents = documentsIn(text)
  return documents.map(({ value }, index) => [value, documents.length > 1 ? [index] : []])
}
