// What another program will fill in or act on, and a repair must leave as it is.
import { isList, isRecord } from '../common/json.js'
import { type Path, valueAt } from '../common/path.js'
import type { Edit } from '../model/fix.js'
import { applyEdits } from './expected.js'

/** Helm's and Jinja's, ERB's and ytt's. `${{X}}` is a parameter of an OpenShift Template. */
const IN_COMMENT = /(?<!\$)\{\{|\{%|<%|^#@/
const OPENING_A_LINE = /^\s*(?:\{\{-|\{%|\{\{\s*(?:if|else|end|range|with)\b)/

/** Whether a text parses only because its directives hide in comments or scalars, where they still decide which lines stay. */
export const holdsDirectives = (text: string): boolean =>
  text.split(/[\r\n]/).some((line) => {
    const comment = line.search(/(?<!\S)#/)
    return OPENING_A_LINE.test(line) || (comment >= 0 && IN_COMMENT.test(line.slice(comment)))
  })

function textsIn(value: unknown): unknown[] {
  if (isList(value)) return value.flatMap(textsIn)
  return isRecord(value) ? Object.values(value).flatMap(textsIn) : [value]
}

/** Whether the edits would overwrite or drop one of the values at `unknown`. Moving one is harmless. */
export function losesPlaceholder(object: unknown, unknown: Path[], edits: Edit[]): boolean {
  if (unknown.length === 0) return false
  const placeholders = new Set(
    unknown.map((path) => valueAt(object, path)).filter((value) => typeof value === 'string'),
  )
  const countIn = (value: unknown): number =>
    textsIn(value).filter((text) => typeof text === 'string' && placeholders.has(text)).length
  return countIn(applyEdits(object, edits)) < countIn(object)
}
