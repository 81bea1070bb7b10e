// What the rules about neighbouring objects share.

import { likelySpelling } from '../../common/suggest.js'
import { quote } from '../../common/text.js'
import { fieldsOfUse, type StreamUse, streamUses, tagId } from '../../model/image-streams.js'
import { isTag } from '../../model/known-streams.js'
import { isStreamName } from '../../model/names.js'
import type { Having } from '../subject.js'

const MOST_SHOWN = 6

/** `has the keys "a", "b"`, or `is empty`. */
export function holding(noun: string, names: string[]): string {
  if (names.length === 0) return 'is empty'
  const shown = names.slice(0, MOST_SHOWN).map(quote).join(', ')
  return `has the ${noun}${names.length > 1 ? 's' : ''} ${shown}${names.length > MOST_SHOWN ? ', ...' : ''}`
}

/** What comes of a stream or a tag that is not there. */
export const OUTCOMES: Record<StreamUse['role'], string> = {
  from: 'no build can start',
  trigger: 'no build can start',
  output: 'builds wait for ever',
}

/** A question to put before a remedy, or nothing. */
export const suggestion = (name: string | undefined): string => (name ? `Did you mean ${quote(name)}? ` : '')

/** Comparing two words costs the product of their lengths. */
const LONGEST_RESPELT = 40

export const respelling = (word: string, others: string[]): string =>
  word.length > LONGEST_RESPELT ? '' : suggestion(likelySpelling(word, others))

export const remedyForKey = (key: string, others: string[]): string =>
  `${respelling(key, others)}Add the key, or correct its name.`

/** The streams that can be looked up: those whose names are known and well formed. */
export function soundStreamUses({ build, triggers, namespace, isUnknown }: Having<'build'>): StreamUse[] {
  const seen = new Set<string>()
  return streamUses(build, triggers, namespace).filter((use) => {
    const { role, stream, tag } = use
    if (fieldsOfUse(use).some(isUnknown) || !isStreamName(stream) || (tag !== undefined && !isTag(tag))) return false
    // Jenkins neither pulls nor pushes what these fields name.
    if (role !== 'trigger' && build.strategy?.type === 'JenkinsPipeline') return false
    // A trigger mostly repeats the image that it is there for.
    const id = `${role === 'output'} ${tagId(use)}`
    return !seen.has(id) && seen.add(id)
  })
}

/** Whether a stream is known to be where a build looks for it. One that names no namespace goes where the build does. */
export const isAtHand = (subject: Having<'neighbours'>, stream: string, namespace: string): boolean =>
  namespace === subject.namespace
    ? subject.neighbours.streams.has(stream, namespace)
    : subject.neighbours.streams.hasExactly(stream, namespace)

export const secretExample = (name: string, keys: string): string =>
  `apiVersion: v1\nkind: Secret\nmetadata: {name: ${name}}\nstringData: {${keys}}`

export const streamExample = (name: string, spec = ''): string =>
  `apiVersion: image.openshift.io/v1\nkind: ImageStream\nmetadata: {name: ${name}}${spec && `\nspec: ${spec}`}`
