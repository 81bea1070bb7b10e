// A policy file and those that it includes, as one document. Each path in it leads back to its own file.
import { formatPath, type Path } from '../common/path.js'
import type { FileLine, PolicyDocument } from './document.js'
import type { Warn } from './fault.js'
import type { PolicyFile } from './written.js'

/** The lists that an included file adds to. */
export const APPENDED_KEYS = ['namespaces', 'variables', 'houseRules', 'exemptions'] as const

export interface CheckedFile extends PolicyDocument {
  value: PolicyFile
}

export class JoinedFiles {
  /** The file that includes the others. */
  readonly main: CheckedFile
  readonly written: PolicyFile
  readonly #items = new Map<unknown, [file: CheckedFile, index: number][]>()

  constructor(main: CheckedFile, included: CheckedFile[]) {
    const files = [main, ...included]
    this.main = main
    this.written = {
      ...main.value,
      namespaces: files.flatMap(({ value }) => value.namespaces ?? []),
      variables: files.flatMap(({ value }) => value.variables ?? []),
      houseRules: files.flatMap(({ value }) => value.houseRules ?? []),
      exemptions: files.flatMap(({ value }) => value.exemptions ?? []),
    }
    for (const key of APPENDED_KEYS)
      this.#items.set(
        key,
        files.flatMap((file) => (file.value[key] ?? []).map((_, index): [CheckedFile, number] => [file, index])),
      )
  }

  /** The file that holds what lies at `path`, and the path inside it. */
  locate(path: Path): [file: CheckedFile, path: Path] {
    const [key = '', index, ...rest] = path
    const item = this.#items.get(key)?.[Number(index)]
    return item ? [item[0], [key, item[1], ...rest]] : [this.main, path]
  }

  placeOf(path: Path): FileLine & { entry: string } {
    const [file, inside] = this.locate(path)
    return { ...file.placeOf(inside), entry: formatPath(inside) }
  }

  /** How a message about `from` names `path`: with its file, where that is another. */
  nameOf(path: Path, from: Path): string {
    const [file, inside] = this.locate(path)
    return `${formatPath(inside)}${file === this.locate(from)[0] ? '' : ` of ${file.file}`}`
  }

  readonly describe = (path: Path, message: string): string => {
    const [file, inside] = this.locate(path)
    return file.describe(inside, message)
  }

  readonly warn: Warn = (path, message) => {
    const [file, inside] = this.locate(path)
    file.warn(inside, message)
  }
}
