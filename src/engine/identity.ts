// What makes two findings the same one, when lines have moved, lists are in another order and messages are reworded.

import { recordOf, textOf } from '../common/json.js'
import { childOf, valueAt } from '../common/path.js'
import { shortened } from '../common/text.js'
import type { Problem } from '../model/problem.js'

/** Beyond any valid name. One item may hold a thousand findings. */
const LONGEST_NAME = 300

/** It may hold a secret, so it is compared and never shown. `storedIdentityOf` gives what a file may hold of it. */
export function identityOf(rule: string, { key, variant = '', path }: Problem, object: unknown): string {
  if (key !== undefined) return JSON.stringify([rule, key, variant])
  const value = valueAt(object, path)
  const hasValue = value !== undefined && value !== '' && typeof value !== 'object'
  // With no value to go by, the fault is known by the names of the items that it lies in.
  let parent = object
  const steps = path.map((step) => {
    parent = childOf(parent, step)
    return typeof step === 'string' ? step : hasValue ? '' : shortened(textOf(recordOf(parent).name), LONGEST_NAME)
  })
  return JSON.stringify([rule, steps, hasValue ? value : null, variant])
}

/** Tells whether a finding is among these. Each of them matches once, so that a second fault of one kind counts as new. */
export function matcherOf(findings: { identity(): string }[]): (finding: { identity(): string }) => boolean {
  const counts = new Map<string, number>()
  for (const identity of findings.map((finding) => finding.identity()))
    counts.set(identity, (counts.get(identity) ?? 0) + 1)
  return (finding) => {
    const identity = finding.identity()
    const count = counts.get(identity) ?? 0
    counts.set(identity, count - 1)
    return count > 0
  }
}
