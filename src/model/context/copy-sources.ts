// Paths that a build takes from its context, and what to say where one is not there.

import { posix } from 'node:path'
import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import type { Input } from '../description.js'
import { argumentFault } from '../dockerfile/argument-faults.js'
import type { FinalDockerfile } from '../dockerfile/final.js'
import type { Copy } from '../dockerfile/stage.js'
import type { Part } from '../dockerfile/steps.js'
import type { KeysOf } from '../neighbours/known-data.js'
import { type BuildContext, type Presence, rooted } from './context.js'
import { isGlob } from './glob.js'
import { below, entryAt, type TreeEntry } from './tree.js'

export interface ContextSource {
  copy: Copy
  part: Part
  path: string
}

const REMOTE = /^([a-z][a-z+]*:\/\/|git@)/i

export const contextCopies = ({ run }: FinalDockerfile): Copy[] =>
  run.copies.filter(({ from, step }) => !from && !argumentFault(step))

/** Those of its sources that are known, and are neither a download nor a heredoc. */
export const contextSourcesOf = (copy: Copy): ContextSource[] =>
  copy.sources
    .filter(
      ({ value: { text, isKnown } }) =>
        isKnown && !text.includes('<<') && !text.includes('\\') && !(copy.step.keyword === 'ADD' && REMOTE.test(text)),
    )
    .map(({ part, value }) => ({ copy, part, path: value.text }))

export type Absence = Extract<Presence, { state: 'absent' | 'excluded' }>

/** The source that fails a COPY. A glob that matches nothing fails it only where no other source gives anything. */
export function missingSourceOf(copy: Copy, context: BuildContext): (ContextSource & { absence: Absence }) | undefined {
  const missing = contextSourcesOf(copy).flatMap((source) => {
    const absence = context.source(source.path)
    return absence.state === 'absent' || absence.state === 'excluded' ? [{ ...source, absence }] : []
  })
  return missing.find(({ path }) => !isGlob(path)) ?? (missing.length === copy.sources.length ? missing[0] : undefined)
}

/** Why the clone lacks a name and what to do, where git ignores it or a name beside it is close. `full` is from the top. */
export function nearMiss(
  { tree }: BuildContext,
  { folder, name }: Extract<TreeEntry, { state: 'absent' }>,
  full: string,
): string | undefined {
  if (isGlob(name)) return tree.isIgnoredByGit(rooted(full).slice(1)) ? IGNORED : undefined
  const names = [...tree.entriesOf(folder).keys()]
  const inOtherCase = names.find((other) => other.toLowerCase() === name.toLowerCase())
  if (inOtherCase) return `Letter case matters there: did you mean ${quote(inOtherCase)}?`
  if (tree.isIgnoredByGit(below(folder, name)) || tree.isIgnoredByGit(rooted(full).slice(1))) return IGNORED
  const likely = likelySpelling(name, names)
  return likely && `Did you mean ${quote(likely)}?`
}

const IGNORED = 'git ignores it, so a clone lacks it: make it in the Dockerfile, commit it, or use a binary build.'

export const existsAt = ({ tree }: BuildContext, path: string): boolean =>
  entryAt(tree, '', rooted(path)).state === 'present'

/** The path without contextDir, where it starts with it and is there without. */
export function withoutContextDir(context: BuildContext, path: string): string | undefined {
  const [folder, own] = [rooted(context.contextDir), rooted(path)]
  return own.startsWith(`${folder}/`) && existsAt(context, own) ? posix.relative(folder, own) : undefined
}

/** Names the input that most likely holds the file. */
export function inputHint(path: string, context: BuildContext, keysOf: KeysOf): string | undefined {
  const name = posix.basename(path)
  const has = (input: Input): boolean | undefined => keysOf(input.type, input.name)?.has(name)
  const input =
    context.inputs.find(has) ?? (context.hasClone ? undefined : context.inputs.find((item) => has(item) === undefined))
  return (
    input &&
    `${input.type} ${quote(input.name)} lands in ${quote(input.folder)}: did you mean ${quote(posix.join(input.folder, name))}?`
  )
}
