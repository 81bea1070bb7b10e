// A run's options, joined with those of the policy's `check` section.
import { statSync } from 'node:fs'
import { attempt, BuildgateError, causeOf } from '../common/errors.js'
import { quote } from '../common/text.js'
import { decodeText, readBytes } from '../manifests/encoding.js'
import { parseDocuments } from '../syntax/parse.js'
import type { CheckOptions } from './check.js'
import { sourceKey } from './checkout/remote.js'

export function assignment(text: string, where: string): [name: string, value: string] {
  const [, name, value = ''] = /^([\w.-]+)=(.*)$/s.exec(text) ?? []
  // The text is not shown, since parameters are often passwords.
  if (!name) throw new BuildgateError(`${where} is not NAME=VALUE`)
  return [name, value]
}

export function readParameterFile(file: string): [string, string][] {
  const { text } = attempt(`cannot read ${file}`, () => decodeText(readBytes(file)))
  return text.split(/\r\n?|\n/).flatMap((written, index): [string, string][] => {
    const line = written.trim().replace(/^export /, '')
    if (line === '' || line.startsWith('#')) return []
    const [name, value] = assignment(line.replace(/^([\w.-]+) *= */, '$1='), `${file}:${index + 1}`)
    return [[name, /^(["'])(.*)\1( +#.*)?$/.exec(value)?.[2] ?? value.split(' #', 1).join().trimEnd()]]
  })
}

function requireFolder(folder: string, flag: string): void {
  if (!attempt(`cannot read ${folder}`, () => statSync(folder)).isDirectory())
    throw new BuildgateError(`${flag} ${folder} is not a folder`)
}

/** A syntax error may quote the file, which a policy must not be able to bring about for any file of the machine. */
function requireYaml(file: string, mayQuote: boolean): void {
  const { text } = attempt(`cannot read ${file}`, () => decodeText(readBytes(file)))
  try {
    parseDocuments(text)
  } catch (error) {
    const cause = mayQuote ? causeOf(error) : 'it is not valid YAML; naming it with --values shows why'
    throw new BuildgateError(`cannot read ${file}: ${cause}`)
  }
}

/** Of two entries for one repository, however it is spelt, the later wins. */
function joinSources(entries: [url: string, folder: string][]): Map<string, string> {
  const byKey = new Map<string, [string, string]>()
  for (const [url, folder] of entries) {
    const key = sourceKey(url)
    if (!key)
      throw new BuildgateError(`--source takes the https, ssh or git address of a repository, not ${quote(url)}`)
    byKey.set(key, [url, folder])
  }
  for (const [, folder] of byKey.values()) requireFolder(folder, '--source')
  return new Map(byKey.values())
}

/** Lists add up, and otherwise the option wins. Throws a BuildgateError for a file that cannot be read. */
export function withPolicySettings(options: CheckOptions): CheckOptions {
  const section = options.policy?.check
  const { sourceRoot = section?.sourceRoot, namespace = section?.namespace, render = section?.render } = options
  const values = [...(section?.values ?? []), ...(options.values ?? [])]
  const parameters = new Map([
    ...(section?.paramFiles ?? []).flatMap(readParameterFile),
    ...(section?.params ?? []),
    ...(options.parameters ?? []),
  ])
  if (sourceRoot !== undefined) requireFolder(sourceRoot, '--source-root')
  const sources = joinSources([...Object.entries(section?.sources ?? {}), ...(options.sources ?? [])])
  for (const file of values) requireYaml(file, options.values?.includes(file) === true)
  const strategies = [...(section?.strategies ?? []), ...(options.strategies ?? [])]
  return { ...options, strategies, sourceRoot, sources, namespace, render, values, parameters }
}
