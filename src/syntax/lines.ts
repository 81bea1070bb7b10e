import { firstPast } from '../common/search.js'

/** Both from 1. Columns count UTF-16 units, as editors and SARIF do. */
export interface Position {
  line: number
  column: number
}

/** The lines of a text, found only as far as they are asked for. */
export class Lines {
  readonly text: string
  readonly #starts = [0]
  readonly #breaks = /\r\n?|\n/g
  #isComplete = false

  constructor(text: string) {
    this.text = text
  }

  #readPast(offset: number): void {
    while (!this.#isComplete && (this.#starts.at(-1) ?? 0) <= offset) {
      if (this.#breaks.test(this.text)) this.#starts.push(this.#breaks.lastIndex)
      else this.#isComplete = true
    }
  }

  positionOf(offset: number): Position {
    this.#readPast(offset)
    const line = Math.max(
      firstPast(this.#starts.length, (index) => (this.#starts[index] ?? 0) > offset),
      1,
    )
    return { line, column: offset - (this.#starts[line - 1] ?? 0) + 1 }
  }

  /** The span, less the line break, of a line at or before one that `positionOf` has given. */
  spanOf(line: number): [start: number, end: number] {
    const start = this.#starts[line - 1] ?? 0
    let end = this.#starts[line] ?? this.text.length
    while (end > start && (this.text[end - 1] === '\n' || this.text[end - 1] === '\r')) end--
    return [start, end]
  }
}
