// What a rule reports. The engine adds the severity.

import type { Path } from '../common/path.js'
import type { SourceFile } from './context/tree.js'
import type { Fix } from './fix.js'

export interface ProblemLocation {
  path: Path
  /** Where it starts and ends in the field's text, or in the file's. */
  textOffset?: number
  textEnd?: number
  /** The file of the checkout that it lies in, if it does not lie in the manifest. */
  inFile?: SourceFile
}

export interface Advice {
  /** What is wrong and what would come of it, in whole sentences. */
  problem: string
  /** What to write instead. */
  remedy: string
}

export interface Problem extends ProblemLocation, Advice {
  /** Whether the field's name is at fault, rather than its value. */
  atKey?: boolean
  /**
   * What tells this problem from the rule's others, in another version of the object too. By default that is the field
   * and its value. Users' baselines hold its digest, so a released key never changes.
   */
  key?: string
  /** A further part of the key, which baselines do not store. */
  variant?: string
  /** Other fields that the verdict rests on. If one is unknown, as a Template's parameter may be, nothing is said. */
  dependsOn?: Path[]
  /** Fields about which the rules of later stages would only repeat this cause. */
  covers?: Path[]
  fix?: Fix
}

/** Advice with an explicit key, for a problem that shares its field with others. */
export interface KeyedAdvice extends Advice {
  key: string
}
