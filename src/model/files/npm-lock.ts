// What npm finds of its lock file.

import type { BuildFiles } from './build-files.js'
import { type Entry, type FileSource, isUntouched } from './entry.js'
import { folderOf, inFolder } from './paths.js'
import { NPM_CI, subcommandOf } from './tools.js'
import { isMeantToWork, type ToolUse } from './uses.js'

export const LOCK_FILE = 'package-lock.json'

/** The runs of an npm command that work on the package in their own folder. */
export const npmRuns = ({ tools }: BuildFiles, command: RegExp): ToolUse[] =>
  tools.filter(
    (use) =>
      use.by === 'npm' &&
      isMeantToWork(use) &&
      command.test(subcommandOf(use)) &&
      !use.args.some(({ text = '-C', hasUnknownRoot }) => hasUnknownRoot || /^(-[Ch]$|--(prefix|help))/.test(text)),
  )

/** Those of the folders above count too, since a package there may have this one as a workspace. */
function locksOf(files: FileSource, folder: string): Entry[] {
  const own = [LOCK_FILE, 'npm-shrinkwrap.json'].map((name) => files.at(inFolder(folder, name)))
  return folderOf(folder) === folder ? own : [...own, ...locksOf(files, folderOf(folder))]
}

export interface MissingLock {
  use: ToolUse
  /** Whether the base image is known to have none either, and the failure is the step's. */
  isCertain: boolean
}

/** Each `npm ci` for which the steps have copied a package.json and no lock file. */
export function missingLocks(files: BuildFiles): MissingLock[] {
  return npmRuns(files, NPM_CI).flatMap((use) => {
    if (use.files.at(inFolder(use.folder, 'package.json')).origin?.type !== 'context') return []
    const locks = locksOf(use.files, use.folder)
    const isCertain = use.isDecisive && locks.every(({ kind }) => kind === 'absent')
    return locks.every(isUntouched) ? [{ use, isCertain }] : []
  })
}
