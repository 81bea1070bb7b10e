import { causeOf } from '../common/errors.js'
import { readBytes } from '../manifests/encoding.js'

export type Read = (file: string) => Buffer

const INTERVAL = 1000

function readOrNothing(file: string): Buffer | undefined {
  try {
    return readBytes(file)
  } catch {
    return undefined
  }
}

/**
 * A value made from files, and made again whenever they change. It compares their content each second: a watch on a file
 * sees only the first of the kubelet's `..data` swaps.
 */
export class Reloading<T> {
  /** The last good value. */
  current: T
  readonly #load: (read: Read) => T
  #seen = new Map<string, Buffer | undefined>()

  /** Throws if the first load does. */
  constructor(load: (read: Read) => T) {
    this.#load = load
    this.current = this.#loadAndRemember()
  }

  /** `onChange` may throw to refuse the new value. Returns the function that stops the watch. */
  watch(onChange: (value: T) => void, onFailure: (cause: string) => void): () => void {
    const timer = setInterval(() => {
      if (!this.#hasChanged()) return
      try {
        const value = this.#loadAndRemember()
        onChange(value)
        this.current = value
      } catch (error) {
        onFailure(causeOf(error))
      }
    }, INTERVAL)
    return () => clearInterval(timer)
  }

  #hasChanged(): boolean {
    return [...this.#seen].some(([file, before]) => {
      const now = readOrNothing(file)
      return before && now ? !before.equals(now) : before !== now
    })
  }

  #loadAndRemember(): T {
    this.#seen = new Map()
    return this.#load((file) => {
      this.#seen.set(file, undefined)
      const bytes = readBytes(file)
      this.#seen.set(file, bytes)
      return bytes
    })
  }
}
