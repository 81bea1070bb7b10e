// Reads what `why` is given: a log of any size as a stream, or a manifest whole.

import { closeSync, openSync } from 'node:fs'
import { StringDecoder } from 'node:string_decoder'
import { readSome } from '../common/descriptors.js'
import { attempt, BuildgateError } from '../common/errors.js'
import { LARGEST_FILE } from '../manifests/encoding.js'
import { type BuildLog, LogReader } from '../model/logs/reader.js'

const PIECE = 64 * 1024
/** YAML or JSON that begins with a key of a Kubernetes object. */
const MANIFEST = /^\ufeff?(?:[ \t]*(?:#.*|---|```.*)?\r?\n)*(?:\{\s*)?"?(?:apiVersion|kind|metadata|items|spec)"?\s*:/

/** Each piece but the last is full, however little a pipe gives at a time. */
function* piecesOf(descriptor: number): Generator<Buffer> {
  for (let length = PIECE; length === PIECE; ) {
    const piece = Buffer.allocUnsafe(PIECE)
    let count = 1
    for (length = 0; length < PIECE && count > 0; length += count) count = readSome(descriptor, piece.subarray(length))
    yield piece.subarray(0, length)
  }
}

function manifestOf(first: Buffer, rest: Iterable<Buffer>): Buffer {
  const pieces = [first]
  for (const piece of rest)
    if (pieces.push(piece) * PIECE > LARGEST_FILE) throw new Error('it is a manifest beyond the limit of 64 MiB')
  return Buffer.concat(pieces)
}

function read(descriptor: number): BuildLog | Buffer {
  const pieces = piecesOf(descriptor)
  const first: Buffer = pieces.next().value
  // Windows PowerShell saves output as UTF-16.
  const decoder = new StringDecoder(first.toString('hex', 0, 2) === 'fffe' ? 'utf16le' : 'utf8')
  const start = decoder.write(first)
  if (MANIFEST.test(start)) return manifestOf(first, pieces)
  if (start.slice(0, 100).includes('\0')) throw new Error('it is not text; if it is compressed, unpack it first')
  const reader = new LogReader().write(start.replace(/^\ufeff/, ''))
  for (const piece of pieces) reader.write(decoder.write(piece))
  return reader.end()
}

/** A manifest's bytes, or what was kept of a log. `-` is stdin. */
export function readLogOrManifest(file: string): BuildLog | Buffer {
  const name = file === '-' ? 'stdin' : file
  const content = attempt(`cannot read ${name}`, () => {
    const descriptor = file === '-' ? 0 : openSync(file, 'r')
    try {
      return read(descriptor)
    } finally {
      if (descriptor !== 0) closeSync(descriptor)
    }
  })
  if (!Buffer.isBuffer(content) && content.lines.length === 0)
    throw new BuildgateError(
      `${name} is empty; a build with no pod has no log, and "buildgate why bc/NAME" asks the cluster`,
    )
  return content
}
