// Reads a file of one document, and places its faults by file and line.
import { dirname, isAbsolute, join } from 'node:path'
import { BuildgateError } from '../common/errors.js'
import { formatPath, type Path } from '../common/path.js'
import { printable } from '../common/text.js'
import { Lines } from '../syntax/lines.js'
import { repeatedKeys } from '../syntax/repeated-keys.js'
import { type Document, locate, offsetOf, SyntaxFault } from '../syntax/tree.js'
import { PolicyFault, type Warn } from './fault.js'

export interface FileLine {
  file: string
  line: number
}

export interface PolicyDocument {
  file: string
  value: unknown
  warn: Warn
  placeOf(path: Path): FileLine
  /** The message, after the file, the line and the field that it is about. */
  describe(path: Path, message: string): string
}

export interface PolicyReader {
  /** The file's text. Throws a SyntaxFault if it is no text. */
  text(): string
  parse(text: string): Document[]
  /** Each starts with its file and line. */
  warnings: string[]
}

/** A path that `file` holds is relative to it. */
export const beside = (file: string, path: string): string => (isAbsolute(path) ? path : join(dirname(file), path))

function onlyDocument(documents: Document[]): Document {
  const [document, another] = documents.filter(({ value }) => value !== null)
  if (!document) throw new SyntaxFault('the file is empty', 0)
  if (another) throw new SyntaxFault('the file holds more than one document', another.root().start)
  const [repeat] = repeatedKeys(document.root())
  if (!repeat) return document
  throw new SyntaxFault(
    `${formatPath(repeat.path)}: the key is repeated, so its first value would be lost`,
    repeat.offset,
  )
}

/** Turns a PolicyFault from `work` into a BuildgateError that names the file and the line. */
export function placingFaults<T>({ describe }: Pick<PolicyDocument, 'describe'>, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof PolicyFault ? new BuildgateError(describe(error.path, error.message)) : error
  }
}

/** Turns a fault of syntax, or a PolicyFault from `use`, into a BuildgateError that names the file and the line. */
export function readDocument<T>(
  file: string,
  { text, parse, warnings }: PolicyReader,
  use: (source: PolicyDocument) => T,
): T {
  let lines = new Lines('')
  const at = (offset: number, message: string): string => {
    const { line, column } = lines.positionOf(offset)
    return printable(`${file}:${line}:${column}: ${message}`)
  }
  try {
    lines = new Lines(text())
    const document = onlyDocument(parse(lines.text))
    const offsetAt = (path: Path): number => offsetOf(locate(document.root(), path), true)
    const describe = (path: Path, message: string): string =>
      at(offsetAt(path), `${formatPath(path) || 'the file'}: ${message}`)
    return placingFaults({ describe }, () =>
      use({
        file,
        value: document.value,
        warn: (path, message) => warnings.push(describe(path, message)),
        placeOf: (path) => ({ file, line: lines.positionOf(offsetAt(path)).line }),
        describe,
      }),
    )
  } catch (error) {
    throw error instanceof SyntaxFault ? new BuildgateError(at(error.offset, error.message)) : error
  }
}
