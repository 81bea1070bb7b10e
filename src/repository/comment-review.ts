// Finds the ignore comments that do not do what their authors believe. It runs last, when every finding is known.

import { didYouMean } from '../common/suggest.js'
import { quote } from '../common/text.js'
import { type Finding, MOST_FINDINGS_PER_RULE, mayBeIgnored } from '../engine/findings.js'
import { hasIgnoreComments, type IgnoreComment, ignoreComments } from '../manifests/ignore.js'
import type { SourceText, Spot } from '../manifests/source.js'
import type { Policy } from '../policy/policy.js'
import { RULES, rulesNeeding } from '../rules/index.js'
import ignoreComment from '../rules/rendering/ignore-comment.js'
import { Lines } from '../syntax/lines.js'
import type { SourceReading } from './checkout/source-reading.js'
import type { Observation } from './objects.js'

interface Commented {
  source: SourceText
  /** Whether a warning or only an error was found, by line and rule. */
  found: Map<string, 'warning' | 'error'>
  /** The rules that may find more in this file when more is known. */
  doubted: Set<string>
}

interface ReviewOptions {
  policy?: Policy
  /** Whether only some files of the repository are checked. */
  isPartial?: boolean
  /** Set where only the builds of a named Dockerfile are judged, and not their manifests. */
  picks?: unknown
}

const READ_THE_SOURCE = rulesNeeding('dockerfile', 'context', 'files', 'images', 's2i', 'chain')
const READ_OTHER_FILES = rulesNeeding('neighbours', 'chain')

const FORM = 'Write "# buildgate-ignore rule-id: reason".'
/** Which lines of a template count depends on its values. */
const TEMPLATE_SYNTAX = /(?<!\$)\{[{%]/

const observation = (offset: number, key: string, problem: string, remedy: string): Observation => ({
  rule: ignoreComment,
  problem: { path: [], key, problem, remedy },
  offset,
})

export class CommentReview {
  readonly #options: ReviewOptions
  readonly #ruleIds: string[]
  /** Only the files that have such comments are kept. */
  readonly #files = new Map<string, Commented>()
  /** One file may hold thousands of builds, and is searched once. */
  readonly #searched = new WeakMap<Lines, boolean>()

  constructor(options: ReviewOptions) {
    this.#options = options
    this.#ruleIds = [...RULES, ...(options.policy?.houseRules ?? [])].map(({ id }) => id)
  }

  /** A comment may silence something that this run cannot see, and is then not called needless. */
  addBuild(manifest: SourceText, { unread, readAt, dockerfile }: SourceReading, hasUnknowns: boolean): void {
    const { isPartial, picks } = this.#options
    const doubted = (): string[] =>
      hasUnknowns ? this.#ruleIds : [...(unread ? READ_THE_SOURCE : []), ...(isPartial ? READ_OTHER_FILES : [])]
    if (!picks && this.#hasComments(manifest)) this.#add(manifest, doubted())
    // In a partial run, another build may share the Dockerfile.
    if (dockerfile && readAt === undefined && hasIgnoreComments(dockerfile.text))
      this.#add({ file: dockerfile.file, lines: new Lines(dockerfile.text) }, isPartial ? this.#ruleIds : doubted())
  }

  addPatch(patch: SourceText, hasUnknowns: boolean): void {
    const { isPartial, picks } = this.#options
    if (!picks && this.#hasComments(patch)) this.#add(patch, hasUnknowns || isPartial ? this.#ruleIds : READ_THE_SOURCE)
  }

  #hasComments({ lines }: SourceText): boolean {
    const answer = this.#searched.get(lines) ?? hasIgnoreComments(lines.text)
    this.#searched.set(lines, answer)
    return answer
  }

  #add(source: SourceText, doubted: string[]): void {
    const entry = this.#files.get(source.file) ?? { source, found: new Map(), doubted: new Set() }
    this.#files.set(source.file, entry)
    for (const id of doubted) entry.doubted.add(id)
  }

  get isEmpty(): boolean {
    return this.#files.size === 0
  }

  /** Its file must have been added. */
  record(finding: Finding, { source, offset }: Spot): void {
    const found = this.#files.get(source.file)?.found
    if (!found) return
    const key = `${source.lines.positionOf(offset).line} ${finding.rule}`
    if (found.get(key) !== 'warning') found.set(key, mayBeIgnored(finding) ? 'warning' : 'error')
  }

  faults(): [SourceText, Observation[]][] {
    return [...this.#files.values()].map((file) => {
      const isTemplate = TEMPLATE_SYNTAX.test(file.source.lines.text)
      const faults: Observation[] = []
      for (const comment of ignoreComments(file.source.lines)) {
        if (faults.length >= MOST_FINDINGS_PER_RULE) break
        faults.push(...this.#faultsOf(comment, file, isTemplate))
      }
      return [file.source, faults]
    })
  }

  #faultsOf({ offset, ids, hasReason, target }: IgnoreComment, file: Commented, isTemplate: boolean): Observation[] {
    const whole = (key: string, problem: string, remedy: string): Observation[] => [
      observation(offset, `${key} ${ids[0]?.id ?? ''}`, `${problem}, so it silences nothing.`, remedy),
    ]
    if (ids.length === 0) return whole('no rule', 'This comment names no rule', FORM)
    if (!hasReason) return whole('no reason', 'This comment gives no reason after a colon', FORM)
    if (target === undefined)
      return whole(
        'misplaced',
        'This comment is not above a line',
        'Put it on a line of its own, right above the line of the warning.',
      )
    return ids.flatMap(({ id, offset: at }) => {
      if (!this.#ruleIds.includes(id)) {
        const problem = `No rule is called ${quote(id)}, so this comment silences nothing.${didYouMean(id, this.#ruleIds)}`
        return [observation(at, id, problem, 'Write one that `buildgate rules` lists.')]
      }
      const found = file.found.get(`${target} ${id}`)
      if (found === 'error') {
        const problem = `${id} gives an error here, and a comment silences only warnings.`
        return [observation(at, `error ${id}`, problem, 'Correct the error, or ask for an exemption in the policy.')]
      }
      if (found || isTemplate || file.doubted.has(id) || id === ignoreComment.id) return []
      const problem = `The line below has no ${id} warning, so this comment silences nothing.`
      return [observation(at, `unused ${id}`, problem, 'Remove it, or move it right above the line of the warning.')]
    })
  }
}
