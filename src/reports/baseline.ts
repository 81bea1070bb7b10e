// Sets a run's findings against those that a baseline has recorded.
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { plural } from '../common/text.js'
import { type PlacedFinding, type Report, type Results, tally } from '../engine/results.js'
import { isDescriptor, isWithin, pathFrom, realPath, repositoryRoot } from '../repository/root.js'
import internalError from '../rules/reading/internal-error.js'
import { type BaselineEntry, readBaseline, readReplaced, writeBaseline } from './baseline-file.js'
import { grouped } from './summary.js'

const STDIN = '-'

const isStream = (path: string): boolean => path === STDIN || isDescriptor(path)

/** Paths start at the baseline's folder, or for one that is kept outside any repository, at the checked one's root. */
function baseOf(file: string, checked = '.'): string {
  const folder = dirname(realPath(file))
  return repositoryRoot(folder) ? folder : (repositoryRoot(checked) ?? folder)
}

const inAnyFile = ({ kind, namespace, name, rule, digest }: BaselineEntry): string =>
  JSON.stringify([kind, namespace, name, rule, digest])
const keyOf = (entry: BaselineEntry): string => inAnyFile(entry) + JSON.stringify(entry.file)

/** Pairs each entry with one finding at most, and gives those that are left of both. */
function unpaired(
  found: BaselineEntry[],
  recorded: BaselineEntry[],
  key: (entry: BaselineEntry) => string,
): [BaselineEntry[], BaselineEntry[]] {
  const open = new Map(grouped(recorded, key).map((group): [string, BaselineEntry[]] => [key(group[0]), group]))
  const fresh = found.filter((entry) => !open.get(key(entry))?.pop())
  return [fresh, [...open.values()].flat()]
}

export class Baseline {
  readonly #file: string
  readonly #roots: string[]
  readonly #base: string
  readonly #isWritten: boolean
  readonly #entries: BaselineEntry[]
  readonly #names = new Map<string, string>()

  /** Reads the file at once, so that a bad one is refused before any work is done. */
  constructor(file: string, use: 'read' | 'write', checkedPaths: string[]) {
    this.#file = file
    this.#roots = checkedPaths.filter((path) => !isStream(path)).map(realPath)
    this.#base = baseOf(file, this.#roots[0])
    this.#isWritten = use === 'write'
    this.#entries = this.#isWritten ? readReplaced(file) : readBaseline(file)
  }

  /** The report without what the baseline holds. One that is to be written first takes in every finding. */
  apply(results: Results): Report {
    const report = results.report()
    const recordable = report.findings.filter(({ rule }) => rule !== internalError.id)
    const findingOf = new Map(recordable.map((finding) => [this.#entryOf(finding), finding]))
    const found = [...findingOf.keys()]
    // Where two findings share a key, the one that is still in its field is the old one.
    const [unknown, left] = unpaired(...unpaired(found, this.#entries, (entry) => keyOf(entry) + entry.item), keyOf)
    // An entry whose file is gone follows its build to wherever that was moved.
    const [fresh, gone] = unpaired(
      unknown,
      left.filter((entry) => !this.#exists(entry)),
      inAnyFile,
    )
    const unmet = [...left.filter((entry) => this.#exists(entry)), ...gone]
    const isSettled = this.#settledBy(results)
    const notes = [...report.notes]
    if (this.#isWritten) {
      const kept = unmet.filter((entry) => !isSettled(entry) && this.#exists(entry))
      writeBaseline(this.#file, [...found, ...kept])
      const others = kept.length > 0 ? `, and kept ${kept.length} of files that were not checked` : ''
      notes.push(`recorded ${plural(found.length, 'finding')} in ${this.#file}${others}`)
    } else for (const entry of fresh) findingOf.delete(entry)

    const known = new Set(findingOf.values())
    const findings = report.findings.filter((finding) => !known.has(finding))
    const stale = (this.#isWritten ? [] : unmet.filter(isSettled)).map(({ digest: _, ...entry }) => ({
      ...entry,
      file: entry.file === STDIN ? STDIN : pathFrom('', resolve(this.#base, entry.file)),
    }))
    const summary = { ...report.summary, ...tally(findings), baselined: known.size }
    return { ...report, findings, summary, stale, notes }
  }

  #nameOf(file: string): string {
    const name = this.#names.get(file) ?? (isStream(file) ? STDIN : pathFrom(this.#base, realPath(file)))
    this.#names.set(file, name)
    return name
  }

  #entryOf(finding: PlacedFinding): BaselineEntry {
    const { file, kind, rule, field, origin } = finding
    const { manifest = file, name = finding.name, namespace, item = field, mark = field } = origin ?? {}
    const digest = createHash('sha256').update(mark).digest('hex').slice(0, 12)
    return { file: this.#nameOf(manifest), kind, namespace: namespace || undefined, name, rule, item, digest }
  }

  #exists({ file }: BaselineEntry): boolean {
    return file === STDIN || existsSync(resolve(this.#base, file))
  }

  /** Whether the run would have met an entry's finding, were it still there. */
  #settledBy({ examined }: Results): (entry: BaselineEntry) => boolean {
    const judged = new Set([...examined].map((file) => this.#nameOf(file)))
    const isAskedFor = (file: string): boolean =>
      file === STDIN || this.#roots.some((root) => isWithin(root, resolve(this.#base, file)))
    return (entry) => (judged.has(entry.file) || !this.#exists(entry)) && isAskedFor(entry.file)
  }
}
