// The output of `--diff`: a patch that `git apply` takes, and that a CI log may show.
import { dirname, resolve } from 'node:path'
import { holdsCiCommand } from '../common/ci-commands.js'
import { holdsSecret } from '../common/secrets.js'
import { printable } from '../common/text.js'
import { decodeText } from '../manifests/encoding.js'
import { secretsOf } from '../manifests/excerpt.js'
import { isWithin, pathFrom, realPath, repositoryRoot } from '../repository/root.js'
import { parseDocuments } from '../syntax/parse.js'
import { binaryPatch } from './git-delta.js'
import { hunksText } from './hunks.js'

export interface FileChange {
  file: string
  before: Buffer
  after: Buffer
}

/** A name as git writes it: in quotes, with octal escapes, where it is not plain. */
function gitName(name: string): string {
  if (/^[\w@%+=,./-]+$/.test(name)) return name
  const bytes = Buffer.from(name).toString('latin1')
  return `"${bytes.replace(/[^\w@%+=,./ -]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`
}

/** Whether each line, counted from 0, is free of secrets and of what a terminal or a CI server would obey. */
function showableLines(text: string): (line: number) => boolean {
  const secrets = secretsOf(text, parseDocuments(text))
  const ends = [...text.matchAll(/\n|$/g)].map(({ index }) => index)
  return (line) => {
    const [start, end] = [(ends[line - 1] ?? -1) + 1, ends[line] ?? text.length]
    const content = text.slice(start, end).replace(/\r$/, '').replaceAll('\t', ' ').replace(/^--- /, '')
    if (holdsCiCommand(content) || printable(content) !== content || holdsSecret(content)) return false
    return !secrets([start, end]).some(([from, to]) => from < end && to > start)
  }
}

function readableHunks({ before, after }: FileChange): string | undefined {
  const { text, encoding } = decodeText(before)
  if (encoding.startsWith('utf16')) return undefined
  return hunksText(before.toString('latin1'), after.toString('latin1'), showableLines(text))
}

/** The working folder, unless a file lies outside it: git refuses a path with "..". */
function baseOf(files: string[]): string {
  let base = resolve()
  while (dirname(base) !== base && !files.every((file) => isWithin(base, file))) base = dirname(base)
  return base === resolve() ? base : (repositoryRoot(base) ?? base)
}

export function patchOf(changes: FileChange[]): { patch: Buffer; notes: string[] } {
  const fullPath = ({ file }: FileChange): string => (file === '-' ? resolve('stdin') : realPath(file))
  const base = baseOf(changes.map(fullPath))
  const notes = base === resolve() ? [] : [`the patch applies in ${base}`]
  const parts = changes.map((change) => {
    const names = (from: string): string[] =>
      ['a', 'b'].map((side) => gitName(`${side}/${pathFrom(from, fullPath(change))}`))
    const hunks = readableHunks(change)
    if (hunks !== undefined) return `--- ${names(base).join('\n+++ ')}\n${hunks}`
    notes.push(`${change.file}: its patch is binary, since its lines are UTF-16, or may hold a secret or a command`)
    // Under this header, git reads paths from the repository's root wherever it runs.
    return `diff --git ${names(repositoryRoot(base) ?? base).join(' ')}\n${binaryPatch(change.before, change.after)}`
  })
  return { patch: Buffer.from(parts.join(''), 'latin1'), notes }
}
