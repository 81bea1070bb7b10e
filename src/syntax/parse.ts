import { parseJsonStream } from './json.js'
import { outlineJson } from './json-outline.js'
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

export const looksLikeJson = (text: string): boolean => /^\s*[{[]/.test(text)

/** The documents of a text. Like kubectl, it reads what starts as JSON as JSON, and failing that as YAML. */
export function parseDocuments(text: string): Document[] {
  refuseCrowded(text)
  if (!looksLikeJson(text)) return parseYaml(text)
  const outlined = outlineJson(text)
  if (outlined) return [outlined]
  try {
    return parseJsonStream(text)
  } catch (jsonFault) {
    if (!(jsonFault instanceof SyntaxFault) || jsonFault.isLimit) throw jsonFault
    try {
      return parseYaml(text)
    } catch (yamlFault) {
      throw /^[\s{[]*"/.test(text) ? jsonFault : yamlFault
    }
  }
}
