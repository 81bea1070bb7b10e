// Phrases that several rules put in their messages.

import { likelySpelling } from '../common/suggest.js'
import { either, quote, shortened } from '../common/text.js'
import { shownPath } from '../model/files/paths.js'
import type { Hop } from '../model/files/secrets.js'
import type { VolumeMount } from '../model/files/volume-mounts.js'
import type { StreamUse } from '../platforms/openshift/image-streams.js'

export const ASK = 'or ask the platform team for an exemption.'

export const useOneOf = (allowed: string[]): string =>
  `${allowed.length > 0 ? `Use ${shortened(either(allowed), 200)}` : 'Remove the volume'}, ${ASK}`

const MOST_SHOWN = 6

/** `has the keys "a", "b"`, or `is empty`. */
export function holding(noun: string, names: string[]): string {
  if (names.length === 0) return 'is empty'
  const shown = names.slice(0, MOST_SHOWN).map(quote).join(', ')
  return `has the ${noun}${names.length > 1 ? 's' : ''} ${shown}${names.length > MOST_SHOWN ? ', ...' : ''}`
}

/** What comes of an image stream or a tag that does not exist. */
export const OUTCOMES: Record<StreamUse['role'], string> = {
  from: 'no build can start',
  trigger: 'no build can start',
  output: 'builds wait forever',
}

/** A question to put before a remedy, or nothing. */
export const suggestion = (name: string | undefined): string => (name ? `Did you mean ${quote(name)}? ` : '')

/** Comparing two words costs the product of their lengths. */
const LONGEST_RESPELT = 40

export const respelling = (word: string, others: string[]): string =>
  word.length > LONGEST_RESPELT ? '' : suggestion(likelySpelling(word, others))

export const remedyForKey = (key: string, others: string[]): string =>
  `${respelling(key, others)}Add the key, or correct its name.`

export const asOctal = (mode: number): number => Number.parseInt(String(mode), 8)
export const writeOctal = (mode: number): string => `Write 0${mode} in YAML, or ${asOctal(mode)} in JSON.`

export const NO_CLONE = 'Add the git repository that has it, or "binary: {}" if `oc start-build --from-dir` sends it.'

/** `the volume "token", at "/run/token"` */
export const titleOf = ({ name, folder }: VolumeMount): string => `the volume ${quote(name)}, at ${quote(folder)}`

/** `cp`, `a redirection` or `cp in "./build.sh"` */
export function commandOf({ by, script }: Pick<Hop, 'by' | 'script'>): string {
  const command = /^[<>]$/.test(by)
    ? 'a redirection'
    : by === '.'
      ? 'the command "."'
      : /^[\w.-]{1,30}$/.test(by)
        ? by
        : 'the command'
  return script ? `${command} in ${quote(shownPath(script.path))}` : command
}

/** Ends a sentence about a fault that Shipwright finds only after the object has been applied. */
export const NEVER_RUNS = 'so Shipwright would never run the build.'

/** The remedy for a name that is not among those that a strategy or a Dockerfile has. */
export const chooseAmong = (name: string, noun: string, names: string[]): string =>
  respelling(name, names).trim() ||
  (names.length > 0 ? `It ${holding(noun, names)}.` : `It has no ${noun}s, so remove this one.`)
