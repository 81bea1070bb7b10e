// A repair, described apart from any syntax. Every path refers to the object as it stands before the repair.
import type { Path } from '../common/path.js'

/** A value that is already in the object. It moves as it was written, with its comments. */
export class Moved {
  readonly from: Path

  constructor(from: Path) {
    this.from = from
  }
}

/** A file mode: octal in YAML, decimal in JSON. */
export class FileMode {
  readonly bits: number

  constructor(bits: number) {
    this.bits = bits
  }
}

export type Content = string | Moved | FileMode | Content[] | { [key: string]: Content }

export type Edit =
  /** Replaces a value, or adds it with any maps that lead to it. */
  | { op: 'set'; path: Path; value: Content }
  /** Adds to a list, which it makes where there is none. */
  | { op: 'append'; path: Path; items: Content[] }
  | { op: 'rename'; path: Path; key: string }
  /** Puts another key and value in a field's place. */
  | { op: 'replace'; path: Path; key: string; value: Content }
  | { op: 'remove'; path: Path }

/** The edits, or why a person has to decide. Findings that one repair settles share one object. */
export type Fix = { edits: Edit[] } | { declined: string }
