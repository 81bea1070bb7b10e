// Request bodies, within a limit for each and a budget for all.
/// <reference lib="es2024.arraybuffer" />
import type { IncomingMessage } from 'node:http'
import { BodyBudget } from './budget.js'

const MIB = 1024 * 1024
const LARGEST_BODY = 8 * MIB
const BODY_BUDGET = 32 * MIB
/** Bodies up to this size, as nearly all reviews are, are outside the budget, so that large ones cannot starve them. */
const SMALL_BODY = 64 * 1024
/** Milliseconds that a large body waits for room. A burst passes in less, and a refusal costs the caller a second. */
const LONGEST_WAIT = 500

export class HttpError extends Error {
  readonly statusCode: number

  constructor(statusCode: number, message: string) {
    super(message)
    this.statusCode = statusCode
  }
}

type Done = (error: Error | null, body?: string) => void

const tooLarge = (): HttpError => new HttpError(413, 'the body is larger than the limit of 8 MiB')
const tooMany = (): HttpError => new HttpError(429, 'the large bodies being read fill the limit of 32 MiB; try again')

/** One buffer, since a list would cost a hundred bytes for each chunk, however small. */
class Bytes {
  size = 0
  readonly #most: number
  #buffer: Buffer | undefined
  /** A large body's memory, which can be given back without waiting for a full collection. */
  #large: ArrayBuffer | undefined

  constructor(most: number) {
    this.#most = most
  }

  add(chunk: Buffer): void {
    const end = this.size + chunk.length
    if (this.#buffer && end > this.#buffer.length) {
      if (end > SMALL_BODY) this.#large = new ArrayBuffer(this.#most, { maxByteLength: this.#most })
      const larger = this.#large ? Buffer.from(this.#large) : Buffer.allocUnsafe(Math.min(this.#most, SMALL_BODY))
      this.#buffer.copy(larger, 0, 0, this.size)
      this.#buffer = larger
    }
    if (this.#buffer) chunk.copy(this.#buffer, this.size)
    else this.#buffer = chunk
    this.size = end
  }

  text(): string {
    return this.#buffer?.toString('utf8', 0, this.size) ?? ''
  }

  free(): void {
    this.#large?.resize(0)
  }
}

export class BodyReader {
  readonly #budget = new BodyBudget(BODY_BUDGET)

  /** Claims a body's whole size at once, so that large bodies cannot each hold a part and all fail. */
  #awaitRoom(request: IncomingMessage, size: number, refuse: (error: HttpError) => void): () => void {
    request.pause()
    const timer = setTimeout(() => refuse(tooMany()), LONGEST_WAIT)
    const release = this.#budget.claim(size, () => {
      clearTimeout(timer)
      request.resume()
    })
    return () => {
      clearTimeout(timer)
      release()
      // What is left of a refused body is read and dropped, so that the connection can be used again.
      request.resume()
    }
  }

  read(request: IncomingMessage, done: Done): void {
    const announced = Number(request.headers['content-length'] ?? LARGEST_BODY)
    if (announced > LARGEST_BODY) {
      done(tooLarge())
      return
    }
    const body = new Bytes(announced)
    let release: (() => void) | undefined
    const finish = (error?: HttpError): void => {
      request.off('data', onData).off('end', finish).off('error', onError)
      release?.()
      const text = error ? undefined : body.text()
      body.free()
      done(error ?? null, text)
    }
    const onError = (): void => finish(new HttpError(400, 'the body was cut short'))
    const onData = (chunk: Buffer): void => {
      const end = body.size + chunk.length
      if (end > LARGEST_BODY) {
        finish(tooLarge())
        return
      }
      if (end > SMALL_BODY) release ??= this.#awaitRoom(request, announced, finish)
      body.add(chunk)
    }
    request.on('data', onData).on('end', finish).on('error', onError)
  }
}
