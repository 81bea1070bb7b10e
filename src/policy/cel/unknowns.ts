// A placeholder in a file has no value yet. To read one is an error, which CEL absorbs where the rest decides:
// `unknown || true` holds. An error that is left over after such a read says nothing.
import { NO_PATH, type Path } from '../../common/path.js'

export const UNKNOWN = new Error('the value is not known yet')

export class Unknowns {
  readonly at: (path: Path) => boolean
  /** False in the webhook, and for most files. */
  readonly exist: boolean
  wasRead = false

  constructor(at: (path: Path) => boolean) {
    this.at = at
    this.exist = at !== NO_PATH
  }

  read(): never {
    this.wasRead = true
    throw UNKNOWN
  }

  hide(holder: object, key: string | number): void {
    Object.defineProperty(holder, key, { enumerable: true, configurable: true, get: () => this.read() })
  }
}
