// git may change a text file's line ends when it stores the file, and again in the builder's clone.

import { readFileSync, writeFileSync } from 'node:fs'
import { askGit } from '../../repository/checkout/git.js'
import { orNothing } from '../../repository/checkout/or-nothing.js'
import { isRepositoryRoot } from '../../repository/root.js'

export type LineEnd = '\n' | '\r\n'

/** The line ends in the index and on disk, the attributes, and the path. */
const ENTRY = /^i\/(\S*)\s+w\/(\S*)\s+attr\/([^\t]*)\t(.*)$/s

/** The files of a checkout that a clone would have with other line ends. */
export function changedLineEnds(root: string, hasAttributes: boolean): Map<string, LineEnd> {
  const ask = (args: string[]): string[] => (isRepositoryRoot(root) && orNothing(() => askGit(root, args))) || []
  const isAutomatic = ask(['config', '-z', '--get', 'core.autocrlf']).some((value) => /^(true|input)$/i.test(value))
  // git reads every file for this answer.
  const entries = hasAttributes || isAutomatic ? ask(['ls-files', '-z', '--eol', '-co', '--exclude-standard']) : []
  const changed = new Map<string, LineEnd>()
  for (const entry of entries) {
    const [, stored = '', onDisk = '', attributes = '', path = ''] = ENTRY.exec(entry) ?? []
    const isConverted = attributes.trim() === '' ? isAutomatic : attributes.startsWith('text')
    // What is already stored with CRLF stays so.
    if (!isConverted || !['lf', 'crlf', 'mixed'].includes(onDisk) || ['crlf', 'mixed'].includes(stored)) continue
    const inClone = attributes.includes('eol=crlf') ? 'crlf' : 'lf'
    if (onDisk !== inClone) changed.set(path, inClone === 'lf' ? '\n' : '\r\n')
  }
  return changed
}

export function rewriteLineEnds(file: string, end: LineEnd): void {
  writeFileSync(file, readFileSync(file, 'latin1').replace(/\r?\n/g, end), 'latin1')
}
