// buildah's --source-policy-file: the first rule that matches an image decides.

import { asBytes } from '../common/wildcard.js'
import { type ImageReference, normalised, parseReference } from '../model/image-reference.js'
import type { FileLine } from './document.js'
import { onUsualHost, withUsualHost } from './hosts.js'
import { fullNameOf, type PartialImage } from './partial-image.js'
import { SourcePattern } from './source-pattern.js'

export const IMAGE_SCHEME = 'docker-image://'

/** The strictest first. */
const ACTIONS = ['DENY', 'CONVERT', 'ALLOW'] as const

export interface SourceRule {
  action: (typeof ACTIONS)[number]
  identifier: string
  matchType: 'EXACT' | 'WILDCARD'
  /** The image that CONVERT puts in place; '' for the other actions. */
  target: string
  place: FileLine
}

export type SourceMatch = SourceRule & { index: number }

export const strictestMatch = (matches: (SourceMatch | undefined)[]): SourceMatch | undefined =>
  ACTIONS.map((action) => matches.find((match) => match?.action === action)).find(Boolean)

/** The text that names an image in a registry, without the transport that says so. */
export const withoutTransport = (reference: string): string => reference.replace(/^docker:\/\//, '')

const subjectOf = (text: string, reference: ImageReference | undefined): string =>
  IMAGE_SCHEME + (reference ? normalised(reference) : text)

interface CompiledRule {
  rule: SourceMatch
  written: SourcePattern
  /** With its host by the usual name. */
  usual: SourcePattern
}

function entryOf(rule: SourceRule, index: number): CompiledRule {
  const { identifier, matchType } = rule
  const written = new SourcePattern(identifier, matchType)
  const name = identifier.slice(IMAGE_SCHEME.length)
  const usual =
    identifier.startsWith(IMAGE_SCHEME) && /^[^*?/]+\//.test(name) ? IMAGE_SCHEME + withUsualHost(name) : identifier
  return {
    rule: { ...rule, index },
    written,
    usual: usual === identifier ? written : new SourcePattern(usual, matchType),
  }
}

/** Holds a rule's pattern against the subject, which is one spelling of an image. */
type Test = (pattern: SourcePattern, subject: string, rule: SourceRule) => boolean

export class SourcePolicy {
  readonly #entries: CompiledRule[]
  readonly #targets: Set<string>
  readonly #hasUnusualHosts: boolean

  constructor(rules: SourceRule[]) {
    this.#entries = rules.map(entryOf)
    this.#hasUnusualHosts = this.#entries.some(({ written, usual }) => written !== usual)
    const targets = rules.filter(({ action }) => action === 'CONVERT').map(({ target }) => withoutTransport(target))
    this.#targets = new Set(targets.map((target) => subjectOf(target, parseReference(target))))
  }

  /** The first rule that matches. An untagged image also matches as `:latest`. */
  match(written: string): SourceMatch | undefined {
    const text = withoutTransport(written)
    const reference = parseReference(text)
    const isUntagged = reference !== undefined && !reference.tag && !reference.digest
    const test: Test = ({ matches }, subject) => matches(subject) || (isUntagged && matches(`${subject}:latest`))
    return this.#decide(test, subjectOf(text, reference), subjectOf(text, reference && onUsualHost(reference)))
  }

  /** The rule that denies an image however its reference ends. */
  denialOf(image: PartialImage): SourceMatch | undefined {
    const startOf = (spelt: PartialImage): string => IMAGE_SCHEME + fullNameOf(spelt) + spelt.rest
    const test: Test = (pattern, start, { action }) =>
      action === 'DENY' ? pattern.mustMatch(start) : pattern.mayMatch(start, image.isFolder)
    const match = this.#decide(test, startOf(image), startOf(onUsualHost(image)))
    return match?.action === 'DENY' ? match : undefined
  }

  /** Whether some CONVERT rule yields this image. */
  isTarget(written: string): boolean {
    const text = withoutTransport(written)
    return this.#targets.size > 0 && this.#targets.has(subjectOf(text, parseReference(text)))
  }

  /** The rules are read as buildah reads them, and again under the registry's usual name. The stricter outcome holds. */
  #decide(test: Test, ...spellings: [own: string, usual: string]): SourceMatch | undefined {
    const [own = '', usual = ''] = spellings.map(asBytes)
    const first = this.#entries.find(({ written, rule }) => test(written, own, rule))
    if (own === usual && !this.#hasUnusualHosts) return first?.rule
    const second = this.#entries.find((entry) => entry === first || test(entry.usual, usual, entry.rule))
    return strictestMatch([first?.rule, second?.rule])
  }
}
