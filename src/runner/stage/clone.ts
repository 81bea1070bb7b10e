// Copies a build's source as the builder's clone would have it.

import { spawnSync } from 'node:child_process'
import { chmodSync, constants, copyFileSync, existsSync, symlinkSync } from 'node:fs'
import { join, posix } from 'node:path'
import { BuildgateError, causeOf, codeOf } from '../../common/errors.js'
import { plural, quote } from '../../common/text.js'
import { below, entryAt, type SourceTree, segmentsOf } from '../../model/context/tree.js'
import { askGitText, gitEnvironment } from '../../repository/checkout/git.js'
import { orNothing } from '../../repository/checkout/or-nothing.js'
import { isRepositoryRoot } from '../../repository/root.js'
import type { LocalSource } from '../source.js'
import { makeFolder } from './files.js'
import { changedLineEnds, rewriteLineEnds } from './line-ends.js'

function git(folder: string, args: string[], env = {}): void {
  const { status, stderr, error } = spawnSync(
    '/bin/sh',
    ['-c', 'umask 022; exec git -c core.autocrlf=false -c core.fsmonitor=false "$@"', 'sh', ...args],
    {
      cwd: folder,
      env: { ...gitEnvironment(), ...env },
    },
  )
  if (status !== 0)
    throw new BuildgateError(`cannot copy the source, since git says: ${causeOf(error ?? stderr.toString())}`)
}

class TreeCopy {
  /** Files that git tracks and the disk lacks, and folders whose content is not here. */
  readonly lacking: string[] = []
  readonly files = new Set<string>()
  hasAttributes = false
  readonly #tree: SourceTree
  readonly #root: string
  readonly #target: string

  constructor(tree: SourceTree, root: string, target: string) {
    this.#tree = tree
    this.#root = root
    this.#target = target
  }

  /** Of the folders that lead to `only`, nothing else is copied. */
  folder(folder: string, only: string[]): void {
    for (const [name, kind] of this.#tree.entriesOf(folder)) {
      this.hasAttributes ||= name === '.gitattributes'
      if (name === '.git' || name !== (only[0] ?? name)) continue
      const path = below(folder, name)
      if (kind === 'file') this.#file(path)
      else if (kind === 'link') this.#link(path)
      else makeFolder(join(this.#target, path))
      if (kind === 'folder') this.folder(path, only.slice(1))
      if (kind === 'unknown') this.lacking.push(path)
    }
  }

  #link(path: string): void {
    const target = this.#tree.targetOf(path)
    if (target === undefined) this.lacking.push(path)
    else symlinkSync(target, join(this.#target, path))
  }

  #file(path: string): void {
    const [from, to] = [`${this.#root}/${path}`, `${this.#target}/${path}`]
    try {
      copyFileSync(from, to, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE)
      chmodSync(to, this.#tree.isExecutable(path) ? 0o755 : 0o644)
      this.files.add(path)
    } catch (error) {
      if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error)))
        throw new BuildgateError(`cannot copy ${from}: ${causeOf(error)}`)
      this.lacking.push(path)
    }
  }
}

function linksOutOf(tree: SourceTree, top: string, folder = top): boolean {
  return [...tree.entriesOf(folder)].some(([name, kind]) =>
    kind === 'link'
      ? entryAt(tree, folder, name, top).state === 'unknown'
      : kind === 'folder' && linksOutOf(tree, top, below(folder, name)),
  )
}

/** In a large repository only contextDir is copied, unless a link makes the rest matter. */
function partToCopy(tree: SourceTree, contextDir: string): string[] {
  const path = posix.join('/', contextDir).slice(1).replace(/\/$/, '')
  const entry = entryAt(tree, '', path)
  return path && entry.state === 'present' && entry.path === path && !linksOutOf(tree, path) ? segmentsOf(path) : []
}

/** Gives the notes that the user should see. */
export function stageClone({ kind, tree }: LocalSource, contextDir: string, target: string): string[] {
  makeFolder(target)
  if (!tree.location) return []
  const { root, commit } = tree.location
  if (commit) {
    const env = { GIT_INDEX_FILE: `${target}.index` }
    git(root, [`--work-tree=${target}`, '-c', 'core.sparseCheckout=false', 'read-tree', '--reset', '-u', commit], env)
    const submodules = existsSync(join(target, '.gitmodules')) ? ', without its submodules' : ''
    return [
      `building commit ${commit.slice(0, 12)}${submodules}, which the build names; --source-root DIR builds a working tree`,
    ]
  }
  const copy = new TreeCopy(tree, root, target)
  copy.folder('', partToCopy(tree, contextDir))
  for (const [path, end] of kind === 'git' ? changedLineEnds(root, copy.hasAttributes) : [])
    if (copy.files.has(path)) rewriteLineEnds(join(target, path), end)
  const [first] = copy.lacking
  if (first === undefined) return []
  return [
    `left out ${plural(copy.lacking.length, 'path')} that a clone would have and the checkout lacks, such as ${quote(first)}`,
  ]
}

export function commitOf({ location }: SourceTree): string {
  if (!location || !isRepositoryRoot(location.root)) return ''
  return (
    orNothing(() =>
      askGitText(location.root, ['rev-parse', '-q', '--verify', `${location.commit ?? 'HEAD'}^{commit}`]),
    ) ?? ''
  )
}

const READS_GIT = /(?<![\w}])\.git\b|\bgit +(?:describe|rev-parse|rev-list|log|show|status|tag|branch|diff|ls-files)\b/

/** The builder's clone has its .git. Ours gets one only for a Dockerfile that reads it, since it would spoil the layer cache. */
export function stageGitFolder(tree: SourceTree, dockerfile: string, target: string): void {
  const commit = READS_GIT.test(dockerfile) ? commitOf(tree) : ''
  if (!tree.location || !commit) return
  git(tree.location.root, ['clone', '--quiet', '--bare', '--template=', '.', join(target, '.git')])
  git(target, ['config', 'core.bare', 'false'])
  git(target, ['reset', '--quiet', commit])
}
