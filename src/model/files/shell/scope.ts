// What one shell process remembers: its variables, its folder, and whether it stops at a failure.

import type { Function as ShellFunction } from 'unbash'
import type { Secret } from '../secrets.js'
import type { Argument } from './words.js'

interface ShellVariable {
  value: Argument
  isExported: boolean
}

const NAMES_A_SECRET = /token|pass|secret|key|auth|cred/i

export class Scope {
  folder: string
  /** Whether the last `cd` may have failed, or not have run. */
  isFolderInDoubt = false
  /** `set -e` */
  stopsAtFailure = false
  /** Whether something that was not followed may have ended the script or redefined its commands. */
  isSteered = false
  /** The secret in a file that was sourced, which a variable of a fitting name that nothing else sets may now hold. */
  sourcedSecret: Secret | undefined
  /** The scripts of its `trap` commands, and the bodies of its functions. */
  readonly deferred: (string | ShellFunction['body'])[] = []
  readonly #variables = new Map<string, ShellVariable>()
  readonly #environment: (name: string) => Argument
  #hasLostVariables = false

  constructor(folder: string, environment: (name: string) => Argument) {
    this.folder = folder
    this.#environment = environment
  }

  variable(name: string): Argument {
    if (name === 'PWD') return { text: this.folder, hasUnknownRoot: !this.folder.startsWith('/') }
    if (!/^[A-Za-z_]/.test(name) || name === 'OLDPWD') return { text: undefined }
    const own = this.#variables.get(name)?.value
    if (own) return own
    const value = this.#environment(name)
    if (!this.#hasLostVariables || name === 'HOME') return value
    return {
      text: undefined,
      secret: value.secret ?? (value.hasUnknownRoot && NAMES_A_SECRET.test(name) ? this.sourcedSecret : undefined),
    }
  }

  set(name: string, value: Argument, isExported = false): void {
    this.#variables.set(name, { value, isExported: isExported || this.#variables.get(name)?.isExported === true })
  }

  /** After a script that could not be read, and that may have set any variable. */
  loseVariables(): void {
    this.#variables.clear()
    this.#hasLostVariables = true
  }

  /** A shell in parentheses or in a pipeline, which sees every variable. */
  subshell(): Scope {
    return Object.assign(new Scope(this.folder, (name) => this.variable(name)), { isSteered: this.isSteered })
  }

  /** A new process, which sees the exported variables and those that its command line sets. */
  child(given: ReadonlyMap<string, Argument>): Scope {
    return new Scope(this.folder, (name) => {
      const isPrivate = this.#variables.get(name)?.isExported === false
      return given.get(name) ?? (isPrivate ? { text: undefined } : this.variable(name))
    })
  }
}
