import { causeOf } from '../common/errors.js'
import { readBytes } from '../manifests/encoding.js'
import { namesIn } from '../repository/load-policy.js'

export type Read = (file: string) => Buffer
type Load<T> = (read: Read, list: (folder: string) => string[]) => T

const INTERVAL = 1000

/** Less the kubelet's own folders, whose names change with every update. */
const listing = (folder: string): Buffer =>
  Buffer.from(
    namesIn(folder)
      .filter((name) => !name.startsWith('..'))
      .sort()
      .join('/'),
  )

function orNothing(read: Read, path: string): Buffer | undefined {
  try {
    return read(path)
  } catch {
    return undefined
  }
}

/**
 * A value made from files and folders, and made again whenever they change. It compares their content each second: a watch on a file
 * sees only the first of the kubelet's `..data` swaps.
 */
export class Reloading<T> {
  /** The last good value. */
  current: T
  readonly #load: Load<T>
  #seen: { read: Read; path: string; before?: Buffer }[] = []

  /** Throws if the first load does. */
  constructor(load: Load<T>) {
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
    return this.#seen.some(({ read, path, before }) => {
      const now = orNothing(read, path)
      return before && now ? !before.equals(now) : before !== now
    })
  }

  #loadAndRemember(): T {
    this.#seen = []
    const remembering =
      (read: Read) =>
      (path: string): Buffer => {
        const entry = { read, path }
        this.#seen.push(entry)
        return Object.assign(entry, { before: read(path) }).before
      }
    const list = (folder: string): string[] => remembering(listing)(folder).toString().split('/').filter(Boolean)
    return this.#load(remembering(readBytes), list)
  }
}
