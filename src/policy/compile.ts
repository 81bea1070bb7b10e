// A parsed policy file to the form that the engine uses.

import { dirname } from 'node:path'
import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import { byteWildcard, wildcard } from '../common/wildcard.js'
import { refuseUnchangeableRule } from './catalogue.js'
import { changed } from './changes.js'
import { type Compiler, compileChanges } from './compile-settings.js'
import { DAY, startOfDay } from './days.js'
import { whyDeadNamespace } from './dead-entries.js'
import { beside } from './document.js'
import { PolicyFault, warnOfDead } from './fault.js'
import { compileHouseRules } from './house-rules.js'
import type { CheckSettings, Exemption, NamespaceEntry, Policy } from './policy.js'
import { compileSelector } from './selector.js'
import { DEFAULT_SETTINGS, type Settings } from './settings.js'
import type { WrittenCheck, WrittenEntry, WrittenExemption } from './written.js'

function compileEntry(entry: WrittenEntry, path: Path, compiler: Compiler): NamespaceEntry {
  const { match, selector } = entry
  if (!match && !selector) throw new PolicyFault([...path, 'match'], 'is required, unless the entry has a selector')
  if (match?.length === 0)
    compiler.warn([...path, 'match'], 'an empty list never matches; write ["*"] for every namespace')
  warnOfDead(match, [...path, 'match'], whyDeadNamespace, compiler.warn)
  return {
    matches: wildcard(...(match ?? ['*'])),
    selects: selector && compileSelector(selector, [...path, 'selector']),
    continues: entry.continue ?? false,
    changes: compileChanges(entry, path, compiler),
  }
}

/** An entry is hidden where an earlier one that has no selector and does not continue takes each of its patterns, read as a name. */
function warnOfHidden(entries: WrittenEntry[], compiled: NamespaceEntry[], { files, warn }: Compiler): void {
  const takesAll = ({ matches, selects, continues }: NamespaceEntry, patterns: string[]): boolean =>
    // A "?" takes a "*" for one byte, so each star is also tried as nothing.
    !selects && !continues && patterns.every((pattern) => matches(pattern) && matches(pattern.replaceAll('*', '')))
  entries.forEach(({ match = ['*'] }, index) => {
    const first = compiled.slice(0, index).findIndex((earlier) => takesAll(earlier, match))
    const path = ['namespaces', index]
    if (first >= 0 && match.length > 0)
      warn(path, `never applies: ${files.nameOf(['namespaces', first], path)} matches first`)
  })
}

const ALLOW_LISTS = [
  ['volumes', 'allowedTypes'],
  ['volumes', 'allowedCSIDrivers'],
  ['images', 'allowedRegistries'],
] as const

function warnOfIdleAdditions(entries: NamespaceEntry[], top: Settings, { warn }: Compiler): void {
  for (const [section, key] of ALLOW_LISTS) {
    let mayBeSet = top[key] !== undefined
    entries.forEach(({ changes: { replaced, added }, continues }, index) => {
      if (added[key] && !mayBeSet && !replaced[key])
        warn(
          ['namespaces', index, 'add', section, key],
          `has no effect: no ${key} is set before it, so everything is allowed already`,
        )
      mayBeSet ||= continues && replaced[key] !== undefined
    })
  }
}

function compileExemption(written: WrittenExemption, path: Path, { rules, warn }: Compiler): Exemption {
  const { rule, namespace, name, reason, expires } = written
  const covers = byteWildcard(rule)
  if (!/[*?]/.test(rule) || !rules.some(({ id }) => covers(id))) refuseUnchangeableRule(rules, rule, [...path, 'rule'])
  const cause = whyDeadNamespace(namespace)
  if (cause) warn([...path, 'namespace'], `${quote(namespace)} never matches: ${cause}`)
  const end = startOfDay(expires, [...path, 'expires']) + DAY
  return { rule: covers, namespace: byteWildcard(namespace), name: byteWildcard(name), reason, end, written }
}

function compileCheck(written: WrittenCheck, file: string): CheckSettings {
  const { params = {}, paramFiles, values, sourceRoot, sources, baseline } = written
  const placed = (path: string): string => beside(file, path)
  return {
    ...written,
    folder: dirname(file),
    params: new Map(Object.entries(params).map(([name, value]) => [name, String(value)])),
    paramFiles: paramFiles?.map(placed),
    values: values?.map(placed),
    strategies: written.strategies?.map(placed),
    sourceRoot: sourceRoot && placed(sourceRoot),
    sources: sources && Object.fromEntries(Object.entries(sources).map(([url, folder]) => [url, placed(folder)])),
    baseline: baseline && placed(baseline),
  }
}

/** Throws a PolicyFault at the first error. */
export function compilePolicy(given: Compiler): Policy {
  const { files } = given
  const { written } = files
  const { namespaces = [], exemptions = [], check } = written
  const houseRules = compileHouseRules(given)
  const compiler = { ...given, rules: [...given.rules, ...houseRules] }
  const settings = changed({ ...DEFAULT_SETTINGS, houseRules }, compileChanges(written, [], compiler))
  const entries = namespaces.map((entry, index) => compileEntry(entry, ['namespaces', index], compiler))
  warnOfHidden(namespaces, entries, compiler)
  warnOfIdleAdditions(entries, settings, compiler)
  return {
    settings,
    houseRules,
    namespaces: entries,
    exemptions: exemptions.map((exemption, index) => compileExemption(exemption, ['exemptions', index], compiler)),
    origin: files,
    check: check && compileCheck(check, files.main.file),
  }
}
