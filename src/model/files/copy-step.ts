// What a COPY or an ADD does to a stage's files and secrets.

import { rooted } from '../context/context.js'
import { isGlob, segmentMatcher } from '../context/glob.js'
import type { Copy } from '../dockerfile/stage.js'
import { textIfKnown, type Value } from '../dockerfile/words.js'
import { type Entry, executableAfter, type FileSource, UNKNOWN_ENTRY } from './entry.js'
import { folderOf, inFolder, nameOf } from './paths.js'
import { secretsMatching } from './secrets.js'
import type { StageState } from './stage-state.js'
import type { Tracing } from './tracing.js'

const MOST_MATCHES = 50
/** ADD unpacks an archive and downloads an address. */
const UNPACKED = /\.(tar|t?gz|t?bz2?|t?xz|zst)$|:\/\/|^git@/i

/** The paths that a source stands for. Undefined where they are not known. */
function matchesOf(source: FileSource, pattern: string): string[] | undefined {
  if (!isGlob(pattern)) return [pattern]
  const folder = folderOf(pattern)
  const names =
    isGlob(folder) || /[[\\]/.test(pattern)
      ? undefined
      : source.namesIn?.(folder)?.filter(segmentMatcher(nameOf(pattern)))
  return names && names.length <= MOST_MATCHES ? names.map((name) => inFolder(folder, name)) : undefined
}

/** What the flags make of each copied file. Undefined where they may also change which files are copied. */
function adjusterOf({ step, from }: Copy): ((entry: Entry) => Entry) | undefined {
  const flags = step.flags.map(({ text }) => text)
  if (flags.some((flag) => !/^--(from|chown|chmod)=|^--link\b/.test(flag))) return undefined
  const mode = flags.findLast((flag) => flag.startsWith('--chmod='))?.slice('--chmod='.length)
  const after = mode === undefined ? 'kept' : executableAfter(mode)
  const isRoots = !from && mode === undefined && !flags.some((flag) => flag.startsWith('--chown='))
  return (entry) => {
    // What another stage's base image has there is not this stage's.
    if (entry.origin?.type === 'base') return UNKNOWN_ENTRY
    const isExecutable = after === 'kept' ? entry.isExecutable : after
    return { ...entry, isExecutable, writableBy: isRoots ? 'root' : undefined, fromStage: from?.target }
  }
}

interface Copying {
  copy: Copy
  state: StageState
  source: FileSource
  to: string
  /** The one or two paths at which a file arrives. */
  placesOf(file: string): string[]
}

/** A source from the top of the context or the stage. Undefined where what it brings is not known. */
function patternOf({ step }: Copy, value: Value): string | undefined {
  const text = textIfKnown(value)
  if (text === undefined || text.startsWith('<<')) return undefined
  return step.keyword === 'ADD' && UNPACKED.test(text) ? undefined : rooted(text)
}

function copyPath({ copy, state, source, to, placesOf }: Copying, path: string | undefined): void {
  const adjust = adjusterOf(copy)
  const entry = path === undefined ? UNKNOWN_ENTRY : source.at(path)
  if (entry.kind === 'absent') return
  if (adjust && path && entry.kind === 'folder') state.files = state.files.withContentOf(source, path, to, adjust)
  else if (!adjust || !path || entry.kind !== 'file') state.files = state.files.withUnknownAt(to)
  else {
    for (const place of placesOf(path).toReversed()) {
      state.files = state.files.withFile(place, adjust(entry))
      state.secrets.overwrite(place)
    }
  }
}

function copySource(
  copying: Copying,
  pattern: string | undefined,
  origin: StageState | undefined,
  tracing: Tracing,
): void {
  const {
    copy: { step, from },
    state,
    source,
    to,
    placesOf,
  } = copying
  const matches = pattern === undefined ? undefined : matchesOf(source, pattern)
  for (const match of matches && tracing.spend(matches.length) ? matches : [undefined]) copyPath(copying, match)
  if (pattern === undefined || step.flags.some(({ text }) => text.startsWith('--exclude'))) return
  if (origin) tracing.spendOnSecrets(origin.secrets)
  if (!tracing.spend(0)) return
  const secrets = from ? secretsMatching(origin?.secrets.all ?? [], pattern) : tracing.contextSecrets.matching(pattern)
  const by = from ? `${step.keyword} --from` : step.keyword
  state.secrets.addCopies(secrets, { step, by }, ({ match, rest }) => (rest === '' ? placesOf(match) : [to]))
}

/** `origin` is the earlier stage that it copies from. Gives the destination, after any links. */
export function applyCopy(copy: Copy, state: StageState, origin: StageState | undefined, tracing: Tracing): string {
  const { step, from, sources } = copy
  const target = step.args.at(-1)?.text ?? ''
  const hasRoom = tracing.spend(1 + sources.length + step.flags.length)
  const written = hasRoom ? state.pathOf(target) : undefined
  const to = written ? state.files.follow(written).path : tracing.unknownRoot('DESTINATION')
  const source: FileSource = origin?.files ?? (from ? { at: () => UNKNOWN_ENTRY } : tracing.contextFiles)
  const isIntoFolder = sources.length > 1 || /\/\.?$|^\.$/.test(target) || state.files.at(to).kind === 'folder'
  // Without a "/" at its end, the destination is the file's new name, unless the base image has a folder there.
  const placesOf = (file: string): string[] => [...(isIntoFolder ? [] : [to]), inFolder(to, nameOf(file))]
  for (const { value } of hasRoom ? sources : [])
    copySource({ copy, state, source, to, placesOf }, patternOf(copy, value), origin, tracing)
  if (!written) state.files = state.files.withUnknown(() => true)
  return to
}
