// Request bodies, within a limit for each and a budget for all.
import type { IncomingMessage } from 'node:http'

const MIB = 1024 * 1024
export const LARGEST_BODY = 8 * MIB
export const BODY_BUDGET = 32 * MIB
/** Bodies up to this size, as nearly all reviews are, are outside the budget, so that large ones cannot starve them. */
const SMALL_BODY = 64 * 1024

export class HttpError extends Error {
  readonly statusCode: number

  constructor(statusCode: number, message: string) {
    super(message)
    this.statusCode = statusCode
  }
}

type Done = (error: Error | null, body?: string) => void

const tooLarge = (): HttpError => new HttpError(413, 'the body is larger than the limit of 8 MiB')

export class BodyReader {
  #reserved = 0

  /** Takes a body's whole size from the budget at once, so that large bodies cannot each hold a part and all fail. */
  #reserve(size: number): HttpError | undefined {
    if (this.#reserved + size > BODY_BUDGET)
      return new HttpError(429, 'too many large bodies are being read; try again')
    this.#reserved += size
    return undefined
  }

  read(request: IncomingMessage, done: Done): void {
    const announced = Number(request.headers['content-length'] ?? LARGEST_BODY)
    if (announced > LARGEST_BODY) {
      done(tooLarge())
      return
    }
    const chunks: Buffer[] = []
    let size = 0
    let reserved = 0
    const finish = (error?: HttpError): void => {
      request.off('data', onData).off('end', finish).off('error', onError)
      this.#reserved -= reserved
      // Emptied, or the buffers would last until the next full collection.
      const whole = chunks.splice(0)
      if (error) done(error)
      else done(null, (whole.length === 1 ? whole[0] : Buffer.concat(whole))?.toString())
    }
    const onError = (): void => finish(new HttpError(400, 'the body was cut short'))
    const onData = (chunk: Buffer): void => {
      size += chunk.length
      let refusal = size > LARGEST_BODY ? tooLarge() : undefined
      if (!refusal && size > SMALL_BODY && reserved === 0) {
        refusal = this.#reserve(announced)
        reserved = refusal ? 0 : announced
      }
      if (refusal) finish(refusal)
      else chunks.push(chunk)
    }
    request.on('data', onData).on('end', finish).on('error', onError)
  }
}
