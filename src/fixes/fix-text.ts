// Repairs a text, leaving out any repair that would give a build an error that it did not have.

import { isError } from '../engine/findings.js'
import { judgeObject } from '../engine/judge-manifest.js'
import { enforced, NO_POLICY } from '../policy/policy.js'
import type { CheckOptions } from '../repository/check.js'
import { contextOf } from '../repository/context.js'
import { editableBuilds } from '../repository/objects.js'
import { RULES } from '../rules/index.js'
import { parseDocuments } from '../syntax/parse.js'

import { type FixOutcome, fixInRounds } from './rounds.js'
import { holdsDirectives } from './untouchable.js'

const FIXING_RULES = RULES.filter(({ fixes }) => fixes).map(({ id }) => id)

const SPOILS = 'the repair would bring another error with it'
const IS_TEMPLATE = "the file holds a template's directives, which a repair could part from their lines"

/** For each build, how many errors each rule finds. */
function errorCounts(text: string, options: CheckOptions): Map<string, number>[] {
  return editableBuilds(parseDocuments(text), options.parameters).map((build) => {
    const counts = new Map<string, number>()
    for (const { rule } of judgeObject(build, contextOf(build, options)).findings.filter(isError)) {
      counts.set(rule, (counts.get(rule) ?? 0) + 1)
    }
    return counts
  })
}

export function fixText(text: string, given: CheckOptions = {}): FixOutcome {
  const options = { ...given, policy: enforced(given.policy ?? NO_POLICY) }
  const forAll = holdsDirectives(text) ? IS_TEMPLATE : undefined
  const whole = fixInRounds(text, options, () => forAll)
  if (whole.fixed.length === 0) return whole
  // Most repaired builds have no error at all, and then the old ones need no counting.
  let before: Map<string, number>[] | undefined
  const errorsBefore = (index: number, rule: string): number => {
    before ??= errorCounts(text, options)
    return before[index]?.get(rule) ?? 0
  }
  const spoiledBy = ({ text: fixed, garbled }: FixOutcome): Set<number> => {
    if (garbled.size > 0) return garbled
    const isWorse = (counts: Map<string, number>, index: number): boolean =>
      [...counts].some(([rule, count]) => count > errorsBefore(index, rule))
    return new Set(errorCounts(fixed, options).flatMap((counts, index) => (isWorse(counts, index) ? [index] : [])))
  }

  // A spoiled build starts again with no fixes, and regains them a rule at a time while it stays unspoiled.
  const granted = new Map([...spoiledBy(whole)].map((index) => [index, new Set<string>()]))
  if (granted.size === 0) return whole
  const attempt = (extra?: string): FixOutcome =>
    fixInRounds(text, options, (index, rule) =>
      rule !== extra && granted.get(index)?.has(rule) === false ? SPOILS : undefined,
    )
  for (const rule of [...FIXING_RULES, ...FIXING_RULES]) {
    if ([...granted.values()].every((rules) => rules.has(rule))) continue
    const spoiled = spoiledBy(attempt(rule))
    for (const [index, rules] of granted) if (!spoiled.has(index)) rules.add(rule)
  }
  const partial = attempt()
  return spoiledBy(partial).size === 0 ? partial : fixInRounds(text, options, () => SPOILS)
}
