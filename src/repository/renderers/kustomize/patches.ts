// A kustomization's patches, as the fields that they write.
import { isList, type JsonRecord, recordOf, textOf } from '../../../common/json.js'
import type { Path } from '../../../common/path.js'
import { valuesIn } from '../../../syntax/parse.js'
import type { Document } from '../../../syntax/tree.js'
import { type FoundObject, nameOf } from '../../objects.js'
import type { WrittenFile } from './written-files.js'

/** A strategic merge patch, or one operation of a JSON patch. */
export interface Patch {
  source: WrittenFile
  document: Document
  /** Where its value stands in the document. */
  path: Path
  /** The field that gets the value: the object itself for a merge patch. `-` is a new last item. */
  at: string[]
  /** Undefined where the field is removed. */
  value: unknown
  /** The kind and the name that it selects: empty for any, and perhaps a regular expression. */
  kind: string
  name: string
}

const stepsOf = (pointer: unknown): string[] =>
  textOf(pointer)
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))

export function patchesIn(
  source: WrittenFile,
  target: JsonRecord,
  inline?: { text: string; document: Document; path: Path },
): Patch[] {
  const bodies = inline
    ? valuesIn(inline.text).map(([body, steps]) => ({
        body,
        document: inline.document,
        path: [...inline.path, ...steps],
      }))
    : source.documents.map((document) => ({ body: document.value, document, path: [] }))
  const hasTarget = Object.keys(target).length > 0
  return bodies.flatMap(({ body, document, path }): Patch[] => {
    const kind = textOf(hasTarget ? target.kind : recordOf(body).kind)
    const name = hasTarget ? textOf(target.name) : nameOf({ value: body })
    if (!isList(body)) return body ? [{ source, document, path, at: [], value: body, kind, name }] : []
    return body.map(recordOf).map(({ path: pointer, value }, index) => {
      const written = [...path, index, value === undefined ? 'path' : 'value']
      return { source, document, path: written, at: stepsOf(pointer), value, kind, name }
    })
  })
}

/** A repository's own regular expressions are not run, and prefixes come and go between levels, so this errs towards yes. */
function maySelect({ kind, name }: Patch, object: FoundObject): boolean {
  const ownKind = recordOf(object.document.value).kind === 'Template' ? 'Template' : object.value.kind
  const isPlain = (text: string): boolean => /^[\w-]+$/.test(text)
  const own = nameOf(ownKind === 'Template' ? object.document : object)
  return (!isPlain(kind) || kind === ownKind) && (!isPlain(name) || own.includes(name) || name.includes(own))
}

export const patchesFor = (object: FoundObject, patches: Patch[]): Patch[] =>
  patches.filter((patch) => maySelect(patch, object))
