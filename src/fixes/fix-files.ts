// `check --fix` and `check --diff`, on the files in which a run found something to repair.
import { statSync } from 'node:fs'
import { plural } from '../common/text.js'
import { writeAtomically } from '../common/write-file.js'
import type { PlacedFinding } from '../engine/results.js'
import { decodeLosslessly, encodeText } from '../manifests/encoding.js'
import type { CheckOptions } from '../repository/check.js'
import { leavesCheckout } from '../repository/links.js'
import { readInput } from '../repository/read.js'
import { hasFixes } from './candidates.js'
import { fixText } from './fix-text.js'
import type { Change } from './patch.js'
import type { Outcome } from './rounds.js'

export interface Repairs {
  notes: string[]
  hasWritten?: boolean
  /** Where only a preview was asked for. */
  patch?: Buffer
}

type Attempt = Change & Pick<Outcome, 'fixed' | 'unfixed'>

/** The files with findings that may have a repair, and those findings. */
function candidates(findings: PlacedFinding[]): Map<string, PlacedFinding[]> {
  const files = new Map<string, PlacedFinding[]>()
  for (const finding of findings.filter(hasFixes)) {
    const list = files.get(finding.file) ?? []
    list.push(finding)
    files.set(finding.file, list)
  }
  return files
}

/** What the repairs make of a file, or why it is left alone. */
function tryFile(file: string, findings: PlacedFinding[], options: CheckOptions): Attempt | string {
  if (findings.some(({ origin }) => origin?.isRendered))
    return 'its builds were judged as rendered, and a repair could break a patch or a directive'
  if (file !== '-' && leavesCheckout(file)) return 'a link leads to it from the checkout, and it lies outside'
  const before = file === '-' ? options.stdin : statSync(file).isFile() ? readInput(file) : undefined
  if (!before) return 'it is a pipe, which cannot be read again'
  const { text, encoding } = decodeLosslessly(before)
  const { text: repaired, fixed, unfixed } = fixText(text, options)
  return { file, before, after: encodeText({ text: repaired, encoding }), fixed, unfixed }
}

export async function fixFiles(findings: PlacedFinding[], options: CheckOptions, isPreview: boolean): Promise<Repairs> {
  const notes: string[] = []
  const changes: Change[] = []
  for (const [file, own] of candidates(findings)) {
    const attempt = tryFile(file, own, options)
    if (typeof attempt === 'string') {
      notes.push(`${file}: not fixed: ${attempt}`)
      continue
    }
    for (const { line, rule, reason } of attempt.unfixed) notes.push(`${file}:${line}: not fixed (${rule}): ${reason}`)
    if (attempt.fixed.length === 0) continue
    changes.push(attempt)
    if (!isPreview) writeAtomically(file, attempt.after)
    notes.push(`${file}: ${isPreview ? 'would fix' : 'fixed'} ${plural(attempt.fixed.length, 'finding')}`)
  }
  if (!isPreview) return { notes, hasWritten: changes.length > 0 }
  const { patch, notes: aboutPatch } = (await import('./patch.js')).patchOf(changes)
  return { notes: [...notes, ...aboutPatch], patch }
}

/** How many of these findings `--fix` would repair, by rule. It tries, since a repair may be declined late. */
export function countRepairs(findings: PlacedFinding[], options: CheckOptions): Map<string, number> {
  const counts = new Map<string, number>()
  for (const [file, own] of candidates(findings)) {
    const attempt = tryFile(file, own, options)
    if (typeof attempt === 'string') continue
    for (const rule of new Set(attempt.fixed)) {
      const [fixed, shown] = [attempt.fixed.filter((id) => id === rule), own.filter((each) => each.rule === rule)]
      if (shown.length > 0) counts.set(rule, (counts.get(rule) ?? 0) + Math.min(fixed.length, shown.length))
    }
  }
  return counts
}
