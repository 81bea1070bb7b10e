// The commands that link, make and remove files, or change their modes.

import { isGlob } from '../../context/glob.js'
import { type Entry, executableAfter } from '../entry.js'
import { folderOf, resolved } from '../paths.js'
import type { RunningStep } from '../running-step.js'
import {
  type Call,
  type CommandLine,
  commandLineOf,
  forgivenIf,
  hasOddOptions,
  isRecursive,
  takesEffect,
} from './call.js'
import type { Effect } from './commands.js'
import { copy, placesOf } from './copy-commands.js'
import { pathOf, plainText } from './words.js'

const rm: Effect = (given, step) => {
  const line = commandLineOf(given.args)
  const call = forgivenIf(hasOddOptions(line) || line.has(/f/), given)
  for (const operand of line.operands) {
    const path = step.write(call, operand, { isRecursive: isRecursive(line), followsLink: false })
    if (path) step.remove(call, path)
    else step.loseTrack()
  }
}

const ln: Effect = (given, step) => {
  const line = commandLineOf(given.args)
  // A hard link holds what a copy would.
  if (!line.has(/^-\w*s|^--symbolic/)) {
    copy(given, step)
    return step.mayChange()
  }
  const [source, target, another] = line.operands
  const call = forgivenIf(hasOddOptions(line) || line.has(/^-\w*i/), given)
  const last = line.operands.at(-1)
  const to =
    target && last && !line.has(/^-\w*t|^--target/) ? step.write(call, last, { followsLink: false }) : undefined
  const isPlain = to && source?.text && !isGlob(source.text) && !another && line.has(/^-\w*s/) && !line.has(/^-\w*r/)
  if (!isPlain) return step.mayChange()
  const [link = to, otherLink] = placesOf(step.files, source.text ?? '', to, target?.text?.endsWith('/') === true)
  for (const place of otherLink ? [otherLink, link] : [link]) {
    const leadsTo = source.hasUnknownRoot ? source.text : resolved(source.text ?? '', folderOf(place))
    if (leadsTo && takesEffect(call) && place === link) step.change(place, (files) => files.withLink(place, leadsTo))
    else step.mayChangeAt(place)
  }
}

function makeFolders(call: Call, step: RunningStep, line: CommandLine, mayExist: boolean): undefined {
  for (const operand of line.operands) {
    const path = pathOf(operand, call.scope.folder)
    const entry = path ? step.follow(path).entry : undefined
    if (!path || (mayExist && entry?.kind === 'folder')) continue
    // With -p, it fails only where the folder is not there already.
    const mayBeThere = mayExist && !(entry?.origin?.type === 'volume' && entry.kind !== 'unknown')
    step.note(forgivenIf(hasOddOptions(line) || mayBeThere, call), 'write', path)
    if (takesEffect(call)) step.change(path, (files) => files.withFolder(path))
  }
}

const mkdir: Effect = (call, step) => {
  const line = commandLineOf(call.args, /^-\w*m$/)
  makeFolders(call, step, line, line.has(/^-\w*p|^--parents/))
}

/** `chmod`, `chown` and `chgrp`. */
const changeMode: Effect = (given, step) => {
  const isChmod = given.program === 'chmod'
  const line = commandLineOf(given.args)
  const [mode, ...files] = line.operands
  if (line.has(/^--ref/) || (isChmod && line.has(/^-[rwx]/))) return step.mayChange()
  const call = forgivenIf(hasOddOptions(line) || line.has(/^-[a-zA-Z]*f/), given)
  const reachesDown = line.has(/^-[a-zA-Z]*R|^--recursive/)
  const after = isChmod ? executableAfter(plainText(mode)) : 'kept'
  const unsure: Partial<Entry> = { writableBy: undefined, ...(after !== 'kept' && { isExecutable: undefined }) }
  const sure = after !== 'kept' && takesEffect(call) ? { ...unsure, isExecutable: after } : unsure
  for (const file of files) {
    const path = step.write(call, file, { isRecursive: reachesDown, followsLink: isChmod })
    if (path) step.change(path, (system) => system.withAltered(path, reachesDown, sure, unsure))
    else step.mayChange()
  }
}

const touch: Effect = (given, step) => {
  const line = commandLineOf(given.args, /^-\w*[rdt]$/)
  for (const operand of line.operands) step.open(forgivenIf(hasOddOptions(line) || line.has(/c/), given), operand, true)
}

export const FILE_COMMANDS: Record<string, Effect> = {
  cp: copy,
  mv: copy,
  install: (call, step) => {
    const line = commandLineOf(call.args, /^-\w*[mog]$/)
    return line.has(/^-\w*d/) ? makeFolders(call, step, line, true) : copy(call, step)
  },
  rm,
  unlink: rm,
  shred: rm,
  ln,
  mkdir,
  chmod: changeMode,
  chown: changeMode,
  chgrp: changeMode,
  touch,
}
