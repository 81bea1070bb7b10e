// What the model notes as it follows the steps. The rules read these.

import type { Stage } from '../dockerfile/stage.js'
import type { Step } from '../dockerfile/steps.js'
import type { Entry, FileSource } from './entry.js'
import type { Flow } from './shell/call.js'
import type { Argument } from './shell/words.js'
import type { VolumeMount } from './volume-mounts.js'

export interface ScriptPlace {
  /** The script's path in the stage, and what is known of it. */
  path: string
  entry: Entry
  /** Where the command starts in its text. */
  offset: number
}

interface Use extends Flow {
  step: Step
  stage: Stage
  /** The command, or ">" or "<" for a redirection. */
  by: string
  /** The script that the command stands in, if it is not in the step itself. */
  script: ScriptPlace | undefined
}

export interface FileUse extends Use {
  /** `mention` is a path among the arguments of a program that is not known. */
  action: 'read' | 'write' | 'execute' | 'mention'
  /** After any links. It may be a shell's pattern. */
  path: string
  /** What the command finds there. */
  entry: Entry
  /** The volume that the path lies in. */
  mount: VolumeMount | undefined
  /** Whether it reaches all that lies below the path. */
  isRecursive?: boolean
  /** Whether it is meant for a file. A shell opens a folder without complaint, so there it only `may` fail on one. */
  needsFile?: 'surely' | 'may'
}

/** A run of a program whose effect is not plain, such as npm or Maven. */
export interface ToolUse extends Use {
  args: Argument[]
  folder: string
  /** As the last USER or the base image names it, where that is known. */
  user: string | undefined
  /** The files as the program finds them, volumes included. */
  files: FileSource
  /** The variables that say where tools keep their files. */
  variables: ReadonlyMap<string, Argument>
}

/** Whether the command is meant to run and to succeed, though the step may survive its failure. */
export const isMeantToWork = ({ reach, isTolerated }: Flow): boolean => reach !== 'maybe' && !isTolerated
