// A placeholder in a file has no value yet, and `check` knows no user. To read such a value is an error, which CEL
// absorbs where the rest decides: `unknown || true` holds. An error that is left over after such a read says nothing.
import { NO_PATH, type Path } from '../../common/path.js'

export const UNKNOWN = new Error('the value is not known yet')

export class Unknowns {
  readonly at: (path: Path) => boolean
  /** False in the webhook, and for most files. */
  readonly exist: boolean
  /** Names the last unknown value that was read. */
  lastRead: string | undefined

  constructor(at: (path: Path) => boolean) {
    this.at = at
    this.exist = at !== NO_PATH
  }

  read(what = 'the value of a placeholder'): never {
    this.lastRead = what
    throw UNKNOWN
  }

  hide(holder: object, key: string | number, what?: string): void {
    Object.defineProperty(holder, key, { enumerable: true, configurable: true, get: () => this.read(what) })
  }
}
