import type { LogPhase } from '../../../model/logs/reader.js'
import type { Cause } from '../catalogue.js'

/** A build volume that cures a failure. */
export interface CuringVolume {
  type: 'Secret' | 'ConfigMap'
  name: string
  folder: string
  /** The variable that points the tool at a file in the volume. */
  env?: [name: string, file: string]
}

/** How one kind of failure shows in a log. In a list of signatures, the first that fits is the answer. */
export interface Signature {
  /** By default, the cause that stands for the phase, such as pull-failed. */
  rule?: Cause['rule']
  /** The phases in which it can occur. By default, any. */
  during?: LogPhase[]
  /** Fits one line. Its first group that took part is the `{}` of the texts below. */
  line: RegExp
  /** What stands for `{}` where no group took part. */
  unnamed?: string
  /** Another line must fit this, and no line may fit that. */
  with?: RegExp
  without?: RegExp
  /** Programs print such a line and carry on, so it counts only among the last few, and not as a warning. */
  isOftenHarmless?: boolean
  /** Whether the login is at fault, so that the field that names its Secret is. */
  isLogin?: boolean
  problem: string
  /** `{secret}` is the field that names the Secret of the phase. */
  remedy: string
  volume?: CuringVolume
  /** Lines as the program prints them. */
  example: string
}
