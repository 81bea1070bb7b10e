// Blocking reads and writes, so that the synchronous gate can read stdin, and a failed write is an error of the run.
import { fstatSync, readSync, writeSync } from 'node:fs'
import { BuildgateError, causeOf, codeOf } from './errors.js'

export const [STDOUT, STDERR] = [1, 2]

/** A pipe that our parent made non-blocking may not be ready yet. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer()
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2)
    }
  }
}

export function readSome(descriptor: number, into: Buffer): number {
  try {
    return patiently(() => readSync(descriptor, into, 0, into.length, null))
  } catch (error) {
    if (codeOf(error) === 'EOF') return 0
    throw error
  }
}

const streamOf = (descriptor: number): NodeJS.WriteStream => (descriptor === STDOUT ? process.stdout : process.stderr)

export const isTerminal = (descriptor: number): boolean =>
  fstatSync(descriptor).isCharacterDevice() && streamOf(descriptor).isTTY === true

export function write(descriptor: number, content: string | Buffer): void {
  // A Windows console needs the stream, to show UTF-8.
  if (isTerminal(descriptor)) {
    streamOf(descriptor).write(content)
    return
  }
  const bytes = Buffer.from(content)
  try {
    for (let done = 0; done < bytes.length; ) done += patiently(() => writeSync(descriptor, bytes, done))
  } catch (error) {
    // A reader that has seen enough, such as `head`, is not a failure.
    if (descriptor === STDOUT && codeOf(error) !== 'EPIPE')
      throw new BuildgateError(`cannot write the results: ${causeOf(error)}`)
  }
}
