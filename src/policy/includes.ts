// Follows `include`.
import { isAbsolute, join, normalize } from 'node:path'
import { recordOf } from '../common/json.js'
import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import { wildcard } from '../common/wildcard.js'
import { isPolicyFile } from '../generated/policy-validator.js'
import { beside, type PolicyDocument, placingFaults } from './document.js'
import { PolicyFault } from './fault.js'
import { APPENDED_KEYS, type CheckedFile, JoinedFiles } from './joined-files.js'
import { schemaFault } from './schema-fault.js'
import { TEST_KIND } from './written.js'

const MOST_FILES = 1000
const KEYS_OF_INCLUDED: string[] = ['apiVersion', 'kind', 'include', ...APPENDED_KEYS]

/** Both throw a PolicyFault at `path` where they cannot read. */
export interface IncludedFiles {
  open(file: string, path: Path): PolicyDocument
  /** The names in a folder; none if there is no such folder. */
  list(folder: string, path: Path): string[]
}

const isPattern = (text: string): boolean => /[*?]/.test(text)

function checked(document: PolicyDocument): CheckedFile {
  const { value } = document
  return placingFaults(document, () => {
    if (isPolicyFile(value)) return { ...document, value }
    const [error] = isPolicyFile.errors ?? []
    throw error ? schemaFault(error, value) : new PolicyFault([], 'is not a policy')
  })
}

/** As in a shell, a wildcard matches no "/" and no leading dot. The kubelet keeps its own folders under such names. */
function expand(pattern: string, from: string, path: Path, files: IncludedFiles): string[] {
  const steps = pattern.split('/')
  const start = steps.findIndex(isPattern)
  if (start < 0) return [beside(from, pattern)]
  let paths = [beside(from, steps.slice(0, start).join('/') || (isAbsolute(pattern) ? '/' : '.'))]
  for (const step of steps.slice(start).filter(Boolean)) {
    const matches = wildcard(step)
    const isWanted = (name: string): boolean => matches(name) && name.startsWith('.') === step.startsWith('.')
    paths = paths.flatMap((folder) =>
      files
        .list(folder, path)
        .filter(isWanted)
        .sort()
        .map((name) => join(folder, name)),
    )
    if (paths.length > MOST_FILES) throw new PolicyFault(path, `matches more than the limit of ${MOST_FILES} files`)
  }
  return paths
}

class Includes {
  readonly found: CheckedFile[] = []
  readonly #seen = new Set<string>()
  readonly #files: IncludedFiles

  constructor(files: IncludedFiles) {
    this.#files = files
  }

  /** `chain` holds the files that led here, and ends with this one. */
  follow(file: CheckedFile, chain: string[]): void {
    placingFaults(file, () =>
      file.value.include?.forEach((pattern, index) => {
        const path = ['include', index]
        if (pattern.includes('**')) throw new PolicyFault(path, '"**" is not supported: write "*/" for each level')
        const names = expand(pattern, file.file, path, this.#files)
        if (names.length === 0) file.warn(path, `${quote(pattern)} matches no file`)
        for (const name of names.map(normalize))
          if (!isPattern(pattern) || name !== chain.at(-1)) this.#add(name, isPattern(pattern), path, chain)
      }),
    )
  }

  #add(name: string, isMatched: boolean, path: Path, chain: string[]): void {
    if (chain.includes(name))
      throw new PolicyFault(path, `the includes form a cycle: ${[...chain, name].join(' includes ')}`)
    if (this.#seen.has(name)) return
    if (this.#seen.add(name).size > MOST_FILES)
      throw new PolicyFault(path, `a policy may include at most ${MOST_FILES} files`)
    const document = this.#files.open(name, path)
    // A team keeps its test cases beside its policy.
    if (isMatched && recordOf(document.value).kind === TEST_KIND) return
    const file = checked(document)
    for (const key of Object.keys(file.value).filter((written) => !KEYS_OF_INCLUDED.includes(written)))
      file.warn([key], `is ignored in an included file: move it to ${chain[0]}, or into an entry of namespaces`)
    this.found.push(file)
    this.follow(file, [...chain, name])
  }
}

/** Throws a BuildgateError for a file that does not fit the schema, a missing file or a cycle. */
export function withIncluded(document: PolicyDocument, files: IncludedFiles): JoinedFiles {
  const main = checked(document)
  const includes = new Includes(files)
  includes.follow(main, [normalize(main.file)])
  return new JoinedFiles(main, includes.found)
}
