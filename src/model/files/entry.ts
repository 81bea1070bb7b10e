// What is known of one path at one moment of a build.

import type { Input } from '../description.js'
import type { Stage } from '../dockerfile/stage.js'
import type { VolumeMount } from './volume-mounts.js'

export type Origin =
  /** No step has touched the path, so it is whatever the base image has there. */
  | { type: 'base' }
  /** `path` is from the top of the repository. */
  | { type: 'context'; path: string }
  | { type: 'input'; input: Input }
  | { type: 'volume'; mount: VolumeMount }

/** A property that is undefined is not known. */
export interface Entry {
  kind: 'file' | 'folder' | 'link' | 'absent' | 'unknown'
  /** Undefined where a step made it, or may have changed it. */
  origin?: Origin
  /** The earlier stage that it was last copied from. */
  fromStage?: Stage
  isExecutable?: boolean
  writableBy?: 'nobody' | 'root'
  /** A file's content. */
  text?(): string | undefined
  /** Where a link leads. */
  target?: string
}

export const UNKNOWN_ENTRY: Entry = { kind: 'unknown' }
export const ABSENT: Entry = { kind: 'absent' }
export const FOLDER: Entry = { kind: 'folder' }

/** Whether no step has put anything at the path, so that at most the base image has. */
export const isUntouched = ({ kind, origin }: Entry): boolean => kind === 'absent' || origin?.type === 'base'

/** Files that a step can copy from. */
export interface FileSource {
  at(path: string): Entry
  /** All the names in a folder, where they are known. */
  namesIn?(folder: string): string[] | undefined
}

/** Whether a mode such as "755" or "u+x" leaves a file executable. `kept` is for one that leaves the bit alone. */
export function executableAfter(mode: string | undefined): boolean | 'kept' | undefined {
  if (mode === undefined) return undefined
  if (/^[0-7]{1,5}$/.test(mode)) return (Number.parseInt(mode, 8) & 0o111) !== 0
  if (/^[ua]*\+[rw]*x[rw]*$/.test(mode)) return true
  return /^([ugoa]*[+-][rwsX]+,?|[go]+[+=]u,?)+$/.test(mode.slice(0, 40)) ? 'kept' : undefined
}
