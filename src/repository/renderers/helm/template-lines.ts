// Helm names the template of each object, and no line. The line is found by following the field's keys in the template.

import type { Path } from '../../../common/path.js'
import type { SourceText, Target } from '../../../manifests/source.js'
import { spanOfTarget } from '../../../manifests/source.js'
import { Lines } from '../../../syntax/lines.js'
import { locate } from '../../../syntax/tree.js'
import type { FoundObject } from '../../objects.js'

/** Whether a line of the template may have made a rendered one. */
function makes(written: string, rendered: string): boolean {
  const action = written.indexOf('{{')
  if (action < 0) return written.trimEnd() === rendered.trimEnd()
  const lead = written.slice(0, action).trimEnd()
  return lead !== '' && rendered.startsWith(lead)
}

const indentOf = (line: string): number => line.search(/\S|$/)

interface Found {
  /** At the last key on the way that the template writes out. */
  offset: number
  /** Whether it writes out the value too. */
  isLiteral: boolean
}

export class TemplateLines {
  readonly source: SourceText
  readonly #lines: string[]
  readonly #starts = [0]

  constructor(file: string, text: string) {
    this.source = { file, lines: new Lines(text) }
    this.#lines = text.split('\n')
    for (const line of this.#lines) this.#starts.push((this.#starts.at(-1) ?? 0) + line.length + 1)
  }

  /** `text` is the rendered document, and `nth` counts the earlier ones of its kind from this template. */
  finder(text: string, object: FoundObject, nth: number): (target: Target) => Found {
    const [rendered, positions] = [text.split('\n'), new Lines(text)]
    const root = object.document.root()
    const document = this.#documentOf(rendered.find((line) => line.startsWith('kind:')) ?? '', nth)
    return (target) => {
      const path: Path = [...object.path, ...target.path]
      const end = positions.positionOf(spanOfTarget(text, root, { ...target, path }).start)
      const way = path.map((_, depth) => {
        const { key, node } = locate(root, path.slice(0, depth + 1))
        return positions.positionOf((key ?? node).start).line - 1
      })
      return this.#follow(rendered, new Set([...way, end.line - 1]), document, end.column - 1)
    }
  }

  /** Looks for each rendered line of the way under the one before it. */
  #follow(rendered: string[], way: Set<number>, [from, to]: [number, number], column: number): Found {
    let [found, above] = [from, -1]
    for (const line of way) {
      const candidates = this.#between(from, to).filter((index) => makes(this.#at(index), rendered[line] ?? ''))
      // The same line may stand in each item of a list.
      const earlier = rendered.slice(above + 1, line).filter((other) => makes(this.#at(candidates[0]), other)).length
      const chosen = candidates[earlier] ?? candidates.at(-1)
      if (chosen === undefined) return { offset: this.#offset(found, indentOf(this.#at(found))), isLiteral: false }
      ;[found, above, from, to] = [chosen, line, chosen + 1, this.#endOfBlock(chosen, to)]
    }
    const action = this.#at(found).indexOf('{{')
    return {
      offset: this.#offset(found, Math.min(column, action < 0 ? this.#at(found).length : action)),
      isLiteral: action < 0,
    }
  }

  #at(index: number | undefined): string {
    return this.#lines[index ?? -1] ?? ''
  }

  #offset(index: number, column: number): number {
    return (this.#starts[index] ?? 0) + column
  }

  #between(from: number, to: number): number[] {
    return Array.from({ length: Math.max(to - from, 0) }, (_, index) => from + index)
  }

  #documentOf(kindLine: string, nth: number): [from: number, to: number] {
    const all = this.#between(0, this.#lines.length)
    const kinds = all.filter((index) => makes(this.#at(index), kindLine))
    const kind = kinds[nth] ?? kinds.at(-1) ?? 0
    const breaks = all.filter((index) => this.#at(index).startsWith('---'))
    return [(breaks.findLast((index) => index < kind) ?? -1) + 1, breaks.find((index) => index > kind) ?? all.length]
  }

  /** The first line that is no longer under this one. A list's items may be as far left as its key. */
  #endOfBlock(start: number, limit: number): number {
    const [indent, isItem] = [indentOf(this.#at(start)), /^\s*- /.test(this.#at(start))]
    const closes = (line: string): boolean =>
      !/^\s*(\{\{|#|$)/.test(line) &&
      (indentOf(line) < indent || (indentOf(line) === indent && (isItem || !/^\s*- /.test(line))))
    return this.#between(start + 1, limit).find((index) => closes(this.#at(index))) ?? limit
  }
}
