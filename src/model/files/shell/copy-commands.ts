// `cp`, `mv` and `install`.

import { isGlob } from '../../context/glob.js'
import { type Entry, executableAfter, isUntouched, UNKNOWN_ENTRY } from '../entry.js'
import type { FileSystem } from '../file-system.js'
import { inFolder, nameOf } from '../paths.js'
import type { RunningStep } from '../running-step.js'
import type { FileUse } from '../uses.js'
import {
  type Call,
  type CommandLine,
  commandLineOf,
  forgivenIf,
  hasOddOptions,
  isRecursive,
  takesEffect,
} from './call.js'
import { type Argument, pathOf, plainText } from './words.js'

/** The one or two paths at which a source arrives: the base image may or may not have a folder at the destination. */
export function placesOf(files: FileSystem, source: string, destination: string, isFolder: boolean): string[] {
  const { kind } = files.follow(destination).entry
  const inside = inFolder(destination, nameOf(source))
  if (isFolder || kind === 'folder') return [inside]
  return kind === 'unknown' ? [destination, inside] : [destination]
}

interface Copying {
  call: Call
  line: CommandLine
  /** The destination, and whether it has to be a folder. */
  to: string
  isIntoFolder: boolean
}

/** `cp` keeps the mode of a file that it overwrites, and `install` sets one. */
function isCopyExecutable({ call, line }: Copying, source: Entry, overwritten: Entry): boolean | undefined {
  if (call.program !== 'install')
    return call.program === 'mv' || overwritten.kind === 'absent' ? source.isExecutable : undefined
  const after = executableAfter(line.has(/^-\w*m/) ? plainText(line.optionValue(/^-\w*m$/)) : '755')
  return after === 'kept' ? undefined : after
}

/** False where what arrives is not known. */
function placeCopy(
  copying: Copying,
  step: RunningStep,
  { path, entry, needsFile }: FileUse,
  places: string[],
): boolean {
  const { call, line } = copying
  const [place, otherPlace] = places
  if (!place || !takesEffect(call) || hasOddOptions(line) || line.has(/^-\w*[nui]/)) return false
  const before = step.files
  if (entry.kind === 'folder' && !otherPlace && !step.mountOver(path)) {
    const adjust = ({ kind, origin, text, isExecutable }: Entry): Entry =>
      origin?.type === 'base'
        ? UNKNOWN_ENTRY
        : { kind, origin, text, isExecutable: call.program === 'mv' ? isExecutable : undefined }
    step.change(place, (files) => files.withContentOf(before, path, place, adjust))
    return true
  }
  const isFile = entry.kind === 'file' || (entry.kind === 'unknown' && needsFile !== undefined && !isGlob(path))
  for (const file of isFile ? places.toReversed() : []) {
    const isExecutable = isCopyExecutable(copying, entry, before.at(file))
    step.change(file, (files) =>
      files.withFile(file, {
        kind: 'file',
        origin: isUntouched(entry) ? undefined : entry.origin,
        text: entry.text,
        isExecutable,
      }),
    )
    step.secrets.overwrite(file)
  }
  return isFile
}

function copyOne(copying: Copying, step: RunningStep, source: Argument): undefined {
  const { call, line, to, isIntoFolder } = copying
  const from = pathOf(source, call.scope.folder)
  if (!from) return step.mayChangeAt(to)
  const takesFolders = call.program === 'mv' || isRecursive(line)
  const makesLinks = call.program === 'cp' && line.has(/^-\w*s/)
  const keepsLinks = takesFolders || makesLinks || line.has(/^-\w*[Pd]/)
  const use = step.note(forgivenIf(makesLinks || (keepsLinks && !step.mountOver(from)), call), 'read', from, {
    needsFile: keepsLinks ? undefined : 'surely',
  })
  const isContent = /(^|\/)\.$/.test(source.text ?? '') || line.has(/^-\w*T/)
  const before = step.files
  const placesFor = (match: string): string[] => (isContent ? [to] : placesOf(before, match, to, isIntoFolder))
  const secrets = step.secretsAt(use.path).filter(({ rest }) => takesFolders || rest === '')
  const places = placesFor(from)
  if (makesLinks || !placeCopy(copying, step, use, places)) step.mayChangeAt(isGlob(from) ? to : (places[0] ?? to))
  if (call.program === 'mv') step.remove(call, from)
  if (makesLinks || step.mountOver(to)) return
  step.secrets.addCopies(secrets, step.useBy(call.program), ({ match }) => placesFor(use.path === from ? match : from))
}

export function copy(given: Call, step: RunningStep): undefined {
  const line = commandLineOf(given.args, given.program === 'install' ? /^-\w*[mogt]$/ : /^-\w*t$/)
  const call = forgivenIf(hasOddOptions(line) || line.has(/^-\w*[nui]/), given)
  const folder = line.optionValue(/^-\w*t$/)
  const [sources, target] = folder ? [line.operands, folder] : [line.operands.slice(0, -1), line.operands.at(-1)]
  const written = target && !line.has(/^--target/) ? pathOf(target, call.scope.folder) : undefined
  if (!written || sources.length === 0) return call.program === 'mv' ? step.loseTrack() : step.mayChange()
  if (call.program === 'mv') for (const source of sources) step.write(call, source, { followsLink: false })
  // Some versions of `cp` replace a link, and others write through it.
  const isLink = step.files.at(written).kind === 'link'
  const to = step.note(forgivenIf(isLink, call), 'write', written, { followsLink: call.program === 'cp' }).path
  const isIntoFolder = folder !== undefined || sources.length > 1 || /\/\.?$|^\.$/.test(target?.text ?? '')
  for (const source of sources) copyOne({ call, line, to, isIntoFolder }, step, source)
  if (isLink) step.mayChangeAt(written)
}
