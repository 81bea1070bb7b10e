// Searches one layer as it streams by: the content, the name and the attributes of every file.

import { posix } from 'node:path'
import { Parser } from 'tar/parse'
import type { ReadEntry } from 'tar/read-entry'
import type { SecretPattern } from '../secrets/lent.js'
import type { Matcher } from '../secrets/matcher.js'

const WINDOW = 256 * 1024
const WHITEOUT = '.wh.'
const OPAQUE = '.wh..wh..opq'

export interface LayerEvents {
  onFile(): void
  onMatch(pattern: SecretPattern, path: string): void
  /** The layer hides this path of the layers below it, and everything under it. */
  onDeleted(path: string): void
  onFault(cause: string): void
}

/** Collects a file's chunks into windows that overlap. One scanner serves all files, one after the other. */
export class FileScanner {
  readonly #matcher: Matcher<SecretPattern>
  readonly #window: Buffer
  #length = 0

  constructor(matcher: Matcher<SecretPattern>) {
    this.#matcher = matcher
    this.#window = Buffer.allocUnsafe(WINDOW + 4 * matcher.overlap)
  }

  write(chunk: Buffer, onMatch: (pattern: SecretPattern) => void): void {
    for (let done = 0; done < chunk.length; ) {
      const copied = chunk.copy(this.#window, this.#length, done)
      done += copied
      this.#length += copied
      if (this.#length < this.#window.length) return
      this.#matcher.find(this.#window, onMatch)
      this.#length = this.#window.copy(this.#window, 0, this.#window.length - this.#matcher.overlap)
    }
  }

  end(onMatch: (pattern: SecretPattern) => void): void {
    this.#matcher.find(this.#window.subarray(0, this.#length), onMatch)
    this.#length = 0
  }
}

/** A parser that reports whatever it cannot read, since a part that was passed over may hold a secret. */
export function strictParser(onFault: (cause: string) => void): Parser {
  const parser = new Parser({ strict: true, brotli: false })
  let isEnded = false
  parser.on('eof', () => {
    isEnded = true
  })
  // A step that changes no file makes a layer with no entries, which the parser takes for no archive at all.
  parser.on('error', ({ message }: Error) => (isEnded && message.includes('Unrecognized archive')) || onFault(message))
  parser.on('ignoredEntry', ({ type }: ReadEntry) => onFault(`it has an entry of the type ${type}`))
  return parser
}

export function layerParser(scanner: FileScanner, events: LayerEvents): Parser {
  const parser = strictParser(events.onFault)
  let attributes = ''
  parser.on('meta', (text: string) => {
    attributes += text
  })
  parser.on('entry', (entry: ReadEntry) => {
    const path = posix.join('/', entry.path)
    const { dir, base } = posix.parse(path)
    if (base === OPAQUE) events.onDeleted(dir)
    else if (base.startsWith(WHITEOUT)) events.onDeleted(posix.join(dir, base.slice(WHITEOUT.length)))
    else if (entry.type !== 'Directory') events.onFile()
    const onMatch = (pattern: SecretPattern): void => events.onMatch(pattern, path)
    scanner.write(Buffer.from(`${path}\0${entry.linkpath ?? ''}\0${attributes}\0`), onMatch)
    attributes = ''
    entry.on('end', () => scanner.end(onMatch))
    entry.on('data', (chunk: Buffer) => scanner.write(chunk, onMatch))
  })
  return parser
}
