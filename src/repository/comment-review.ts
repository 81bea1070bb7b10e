// Finds the ignore comments that do not do what their authors believe. It runs last, when every finding is known.

import { didYouMean } from '../common/suggest.js'
import { quote } from '../common/text.js'
import { type Finding, MOST_FINDINGS_PER_RULE, mayBeIgnored } from '../engine/findings.js'
import { hasIgnoreComments, type IgnoreComment, ignoreComments } from '../manifests/ignore.js'
import type { SourceText, Spot } from '../manifests/source.js'
import ignoreComment from '../rules/rendering/ignore-comment.js'
import type { Observation } from './objects.js'

interface Commented {
  source: SourceText
  /** Whether a warning or only an error was found, by line and rule. */
  found: Map<string, 'warning' | 'error'>
  /** The rules that may find more in this file when more is known. */
  doubted: Set<string>
}

const FORM = 'Write "# buildgate-ignore rule-id: reason".'
/** Which lines of a template count depends on its values. */
const TEMPLATE_SYNTAX = /(?<!\$)\{[{%]/

const observation = (offset: number, key: string, problem: string, remedy: string): Observation => ({
  rule: ignoreComment,
  problem: { path: [], key, problem, remedy },
  offset,
})

export class CommentReview {
  readonly #ruleIds: string[]
  /** Only the files that have such comments are kept. */
  readonly #files = new Map<string, Commented>()

  constructor(ruleIds: string[]) {
    this.#ruleIds = ruleIds
  }

  /** A file that holds a build, or a build's Dockerfile. */
  add(source: SourceText, doubted: Iterable<string> = []): void {
    if (!hasIgnoreComments(source.lines.text)) return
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
