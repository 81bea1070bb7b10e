// Reads a policy file, the files that it includes and the source policies that they name.
import { BuildgateError, causeOf } from '../common/errors.js'
import type { Path } from '../common/path.js'
import { parseJsonStream } from '../syntax/json.js'
import { parseDocuments } from '../syntax/parse.js'
import { SyntaxFault } from '../syntax/tree.js'
import type { Catalogue } from './catalogue.js'
import { compilePolicy } from './compile.js'
import { beside, type PolicyDocument, placingFaults, readDocument } from './document.js'
import { PolicyFault } from './fault.js'
import { withIncluded } from './includes.js'
import type { Policy } from './policy.js'
import type { SourcePolicy } from './source-policy.js'
import { readSourcePolicy } from './source-policy-file.js'

export interface LoadedPolicy {
  policy: Policy
  /** Each starts with its file and line. */
  warnings: string[]
  /** What all its files say, parsed. */
  contents: unknown[]
}

export interface PolicyFiles {
  readText(file: string): string
  /** The names in a folder; none if there is no such folder. */
  list(folder: string): string[]
}

/** Throws a BuildgateError that names the file, the line and the cause. */
export function readPolicy(file: string, { readText, list }: PolicyFiles, catalogue: Catalogue): LoadedPolicy {
  const warnings: string[] = []
  const contents: unknown[] = []

  /** `path` is the field that names the file. */
  function reading<T>(name: string, path: Path | undefined, read: (name: string) => T): T {
    try {
      return read(name)
    } catch (error) {
      if (error instanceof SyntaxFault) throw error
      const cause = `cannot read ${name}: ${causeOf(error)}`
      throw path ? new PolicyFault(path, cause) : new BuildgateError(`policy: ${cause}`)
    }
  }
  const open = (name: string, path?: Path, parse = parseDocuments): PolicyDocument =>
    readDocument(name, { text: () => reading(name, path, readText), parse, warnings }, (document) => {
      contents.push(document.value)
      return document
    })

  const files = withIncluded(open(file), { open, list: (folder, path) => reading(folder, path, list) })
  const sourcePolicy = (name: string, path: Path): SourcePolicy => {
    const document = open(beside(files.locate(path)[0].file, name), path, parseJsonStream)
    return placingFaults(document, () => readSourcePolicy(document))
  }
  const policy = placingFaults(files, () => compilePolicy({ ...catalogue, files, warn: files.warn, sourcePolicy }))
  return { policy, warnings: [...new Set(warnings)], contents }
}
