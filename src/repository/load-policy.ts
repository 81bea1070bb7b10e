// Hands the policy's reader what lies above it: the files, the rules and the libraries.
import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { BuildgateError, codeOf } from '../common/errors.js'
import { printable } from '../common/text.js'
import { Findings } from '../engine/findings.js'
import { ALL_RULES } from '../engine/rule-set.js'
import { decodeText, readBytes } from '../manifests/encoding.js'
import type { Catalogue } from '../policy/catalogue.js'
import { type LoadedPolicy, readPolicy } from '../policy/read-policy.js'
import { RULES } from '../rules/index.js'
import { subjectOf } from '../rules/subject.js'
import { isInCheckout } from './links.js'
import { realPathOf, repositoryRoot } from './root.js'

export type { LoadedPolicy }

const load = createRequire(import.meta.url)

const CATALOGUE: Catalogue = {
  rules: RULES,
  libraries: { cel: () => load('@marcbachmann/cel-js'), re2: () => load('re2js') },
  judgeVolumes(list) {
    const findings = new Findings({}, { object: list.raw, namespace: '' })
    findings.run(ALL_RULES, subjectOf(list))
    return findings.verdict().findings
  },
}

/** The names in a folder; none if there is no such folder. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(codeOf(error))) return []
    throw error
  }
}

/**
 * Throws a BuildgateError that names the file, the line and the cause. A policy in a repository may name any file of
 * the machine, so a fault in one outside the repository is given by its place alone.
 */
export function loadPolicy(file: string, read: (file: string) => Buffer = readBytes, list = namesIn): LoadedPolicy {
  const root = repositoryRoot(dirname(realPathOf(file)))
  const outside: string[] = []
  const readText = (name: string): string => {
    if (root !== undefined && name !== file && !isInCheckout(root, realPathOf(name))) outside.push(printable(name))
    return decodeText(read(name)).text
  }
  const withoutOutsideText = (message: string): string => {
    const name = outside.find((other) => message.startsWith(`${other}:`))
    if (name === undefined) return message
    const place = /^(:\d+)*/.exec(message.slice(name.length))?.[0]
    return `${name}${place}: there is a fault here, which is not quoted since the file lies outside the policy's repository`
  }
  try {
    const loaded = readPolicy(file, { readText, list }, CATALOGUE)
    return { ...loaded, warnings: loaded.warnings.map(withoutOutsideText) }
  } catch (error) {
    throw error instanceof BuildgateError ? new BuildgateError(withoutOutsideText(error.message)) : error
  }
}
