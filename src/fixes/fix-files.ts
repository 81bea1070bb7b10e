// `check --fix` and `check --diff`, on the files in which a run found something to repair.

import { statSync } from 'node:fs'
import { plural } from '../common/text.js'
import { writeAtomically } from '../common/write-file.js'
import type { PlacedFinding } from '../engine/results.js'
import { decodeLosslessly, encodeText } from '../manifests/encoding.js'
import type { CheckOptions } from '../repository/check.js'
import { leavesCheckout } from '../repository/links.js'
import { readInput } from '../repository/read.js'
import { Lines } from '../syntax/lines.js'
import { fixText } from './fix-text.js'
import type { FileChange } from './patch.js'
import type { FixOutcome } from './rounds.js'

export interface Repairs {
  notes: string[]
  hasWritten?: boolean
  /** Where only a preview was asked for. */
  patch?: Buffer
}

type Attempt = FileChange & Pick<FixOutcome, 'unfixed'> & { repaired: PlacedFinding[] }

/** The files with findings that may have a repair, and those findings. */
function candidates(findings: PlacedFinding[]): Map<string, PlacedFinding[]> {
  const files = new Map<string, PlacedFinding[]>()
  for (const finding of findings.filter(({ origin }) => origin?.hasFix)) {
    const list = files.get(finding.file) ?? []
    list.push(finding)
    files.set(finding.file, list)
  }
  return files
}

/** What the repairs make of a file, or why it is left alone. Each finding that they repair is given its edits. */
function tryFile(file: string, findings: PlacedFinding[], options: CheckOptions): Attempt | string {
  if (findings.some(({ origin }) => origin?.isRendered))
    return 'its builds were judged as rendered, and a repair could break a patch or a directive'
  if (file !== '-' && leavesCheckout(file)) return 'a link leads to it from the checkout, and it lies outside'
  const before = file === '-' ? options.stdin : statSync(file).isFile() ? readInput(file) : undefined
  if (!before) return 'it is a pipe, which cannot be read again'
  const { text, encoding } = decodeLosslessly(before)
  const { text: fixed, offered, unfixed } = fixText(text, options)
  const lines = new Lines(text)
  const byPlace = new Map(
    offered.map(({ rule, offset, splices }) => [JSON.stringify([rule, lines.positionOf(offset)]), splices]),
  )
  for (const finding of findings) {
    const { rule, line, column } = finding
    finding.edits = byPlace
      .get(JSON.stringify([rule, { line, column }]))
      ?.map(({ start, end, text }) => ({ start: lines.positionOf(start), end: lines.positionOf(end), text }))
  }
  const repaired = findings.filter(({ edits }) => edits)
  return { file, before, after: encodeText({ text: fixed, encoding }), repaired, unfixed }
}

export async function fixFiles(findings: PlacedFinding[], options: CheckOptions, isPreview: boolean): Promise<Repairs> {
  const notes: string[] = []
  const changes: Attempt[] = []
  for (const [file, own] of candidates(findings)) {
    const attempt = tryFile(file, own, options)
    if (typeof attempt === 'string') {
      notes.push(`${file}: not fixed: ${attempt}`)
      continue
    }
    for (const { line, rule, reason } of attempt.unfixed) notes.push(`${file}:${line}: not fixed (${rule}): ${reason}`)
    if (attempt.after.equals(attempt.before)) continue
    changes.push(attempt)
    if (!isPreview) writeAtomically(file, attempt.after)
  }
  const count = changes.reduce((sum, { repaired }) => sum + repaired.length, 0)
  if (changes.length > 0)
    notes.push(`${isPreview ? 'would fix' : 'fixed'} ${plural(count, 'finding')} in ${plural(changes.length, 'file')}`)
  if (!isPreview) return { notes, hasWritten: changes.length > 0 }
  const { patch, notes: aboutPatch } = (await import('./patch.js')).patchOf(changes)
  return { notes: [...notes, ...aboutPatch], patch }
}

/** Gives each finding the edits that `--fix` would make for it. It has to try them, since a repair may be declined late. */
export function addEdits(findings: PlacedFinding[], options: CheckOptions): void {
  for (const [file, own] of candidates(findings)) tryFile(file, own, options)
}
