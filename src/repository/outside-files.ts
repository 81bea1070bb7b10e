// A repository's policy may name files and folders outside the checkout, such as a CI job's secrets. Builds are judged
// with them, but a report may say only what a run without those files says too.
import { statSync } from 'node:fs'
import { dirname } from 'node:path'
import { plural } from '../common/text.js'
import type { Results } from '../engine/results.js'
import { RULES } from '../rules/index.js'
import type { CheckOptions } from './check.js'
import { remotesOf } from './checkout/git.js'
import { orNothing } from './checkout/or-nothing.js'
import { repositoryKey } from './checkout/remote.js'
import { isRepositoryRoot, isWithin, realPath, repositoryRoot } from './root.js'

const MASK = '***'
const WITHHELD = 'The details depend on a file outside the checkout, and are withheld.'
const SUMMARIES = new Map(RULES.map(({ id, summary }) => [id, `${summary}. `]))

/** Outside a repository, the checked folders stand for the checkout. */
function outsideMatcher(paths: string[]): (file: string) => boolean {
  const checkouts = paths.map((path) => {
    const real = realPath(path === '-' ? '.' : path)
    return repositoryRoot(real) ?? (statSync(real, { throwIfNoEntry: false })?.isDirectory() ? real : dirname(real))
  })
  return (file) => !checkouts.some((checkout) => isWithin(checkout, realPath(file)))
}

/** A clone of the very repository that it is named for is a source like any other. */
function isCloneOf(url: string, folder: string): boolean {
  const key = repositoryKey(url)
  return (
    isRepositoryRoot(folder) &&
    orNothing(() => remotesOf(folder).some((remote) => repositoryKey(remote.url) === key)) === true
  )
}

/** Undefined where the policy names nothing outside the checkout. */
export function withoutOutsideFiles(paths: string[], options: CheckOptions): CheckOptions | undefined {
  const { policy } = options
  if (!policy?.check) return undefined
  const { paramFiles = [], values = [], sourceRoot, sources = {} } = policy.check
  const isOutside = outsideMatcher(paths)
  let leftOut = 0
  const keeps = (isKept: boolean): boolean => {
    if (!isKept) leftOut++
    return isKept
  }
  const check = {
    ...policy.check,
    paramFiles: paramFiles.filter((file) => keeps(!isOutside(file))),
    values: values.filter((file) => keeps(!isOutside(file))),
    sourceRoot: sourceRoot && keeps(!isOutside(sourceRoot)) ? sourceRoot : undefined,
    sources: Object.fromEntries(
      Object.entries(sources).filter(([url, folder]) => keeps(!isOutside(folder) || isCloneOf(url, folder))),
    ),
  }
  return leftOut > 0 ? { ...options, policy: { ...policy, check } } : undefined
}

/** What the run without the outside files saw and said. */
export class PublicText {
  readonly #names = new Set([''])
  readonly #keys = new Set<string>()

  addObject(name: string, value: unknown): void {
    this.#names.add(name)
    JSON.stringify(value, (key, inner) => {
      for (const [word] of key.matchAll(/[\w-]+/g)) this.#keys.add(word)
      return inner
    })
  }

  /** Takes out of `results` every text that `open` does not have. Verdicts, places and counts stay. */
  redact(results: Results, open: Results): void {
    const { findings, skipped, notes } = open.report()
    const said = new Set([
      ...findings.flatMap(({ name, field, message }) => [name, field, message]),
      ...skipped.flatMap(({ field = '', reason }) => [field, reason]),
      ...notes,
    ])
    const nameOf = (name: string): string => (this.#names.has(name) || said.has(name) ? name : MASK)
    const fieldOf = (field: string): string => (said.has(field) ? field : this.#knownStartOf(field))
    const openFiles = new Set([...open.examined, ...findings.map(({ file }) => file)])
    let count = 0
    const withheld = (lead = ''): string => {
      count++
      return lead + WITHHELD
    }
    for (const finding of results.report().findings) {
      if (!openFiles.has(finding.file)) delete finding.excerpt
      finding.name = nameOf(finding.name)
      finding.field = fieldOf(finding.field)
      if (!said.has(finding.message)) finding.message = withheld(SUMMARIES.get(finding.rule))
    }
    for (const build of results.unread) build.name = nameOf(build.name)
    for (const skip of results.skipped) {
      skip.field &&= fieldOf(skip.field)
      if (!said.has(skip.reason)) skip.reason = withheld()
    }
    results.notes.push(...results.notes.splice(0).filter((note) => said.has(note)))
    if (count > 0)
      results.notes.push(
        `withheld the text of ${plural(count, 'message')}, since the policy names a file or folder outside the checkout; naming it with its flag shows them`,
      )
  }

  /** A value may have filled a key. */
  #knownStartOf(field: string): string {
    const unknown = [...field.matchAll(/\[\d+\]|[\w-]+/g)].find(
      ([word]) => !word.startsWith('[') && !this.#keys.has(word),
    )
    return unknown ? field.slice(0, unknown.index).replace(/[.["]+$/, '') : field
  }
}
