// A parsed policy file to the form that the engine uses.

import { dirname } from 'node:path'
import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import { byteWildcard, wildcard } from '../common/wildcard.js'
import { isPolicyFile } from '../generated/policy-validator.js'
import { refuseUnchangeableRule } from './catalogue.js'
import { type Compiler, compileSettings } from './compile-settings.js'
import { DAY, startOfDay } from './days.js'
import { whyDeadNamespace } from './dead-entries.js'
import { beside } from './document.js'
import { PolicyFault, type Warn, warnOfDead } from './fault.js'
import { compileHouseRules } from './house-rules.js'
import type { CheckSettings, Exemption, NamespaceEntry, Policy } from './policy.js'
import { schemaFault } from './schema-fault.js'
import { compileSelector } from './selector.js'
import { DEFAULT_SETTINGS, type Settings } from './settings.js'
import type { WrittenCheck, WrittenEntry, WrittenExemption } from './written.js'

function compileEntry(entry: WrittenEntry, path: Path, inherited: Settings, compiler: Compiler): NamespaceEntry {
  const { match, selector } = entry
  if (!match && !selector) throw new PolicyFault([...path, 'match'], 'is required, unless the entry has a selector')
  if (match?.length === 0)
    compiler.warn([...path, 'match'], 'an empty list never matches; write ["*"] for every namespace')
  warnOfDead(match, [...path, 'match'], whyDeadNamespace, compiler.warn)
  return {
    matches: wildcard(...(match ?? ['*'])),
    selects: selector && compileSelector(selector, [...path, 'selector']),
    settings: compileSettings(entry, path, inherited, compiler),
  }
}

/** An entry is hidden where an earlier one with no selector takes each of its patterns, read as a name. */
function warnOfHidden(entries: WrittenEntry[], compiled: NamespaceEntry[], warn: Warn): void {
  const takesAll = ({ matches, selects }: NamespaceEntry, patterns: string[]): boolean =>
    // A "?" takes a "*" for one byte, so each star is also tried as nothing.
    !selects && patterns.every((pattern) => matches(pattern) && matches(pattern.replaceAll('*', '')))
  entries.forEach(({ match = ['*'] }, index) => {
    const first = compiled.slice(0, index).findIndex((earlier) => takesAll(earlier, match))
    if (first >= 0 && match.length > 0) warn(['namespaces', index], `never applies: namespaces[${first}] matches first`)
  })
}

function compileExemption(written: WrittenExemption, path: Path, { rules, warn }: Compiler): Exemption {
  const { rule, namespace, name, reason, expires } = written
  const covers = byteWildcard(rule)
  if (!/[*?]/.test(rule) || !rules.some(({ id }) => covers(id))) refuseUnchangeableRule(rules, rule, [...path, 'rule'])
  const cause = whyDeadNamespace(namespace)
  if (cause) warn([...path, 'namespace'], `${quote(namespace)} never matches: ${cause}`)
  const end = startOfDay(expires, [...path, 'expires']) + DAY
  return { rule: covers, namespace: byteWildcard(namespace), name: byteWildcard(name), reason, end }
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
    sourceRoot: sourceRoot && placed(sourceRoot),
    sources: sources && Object.fromEntries(Object.entries(sources).map(([url, folder]) => [url, placed(folder)])),
    baseline: baseline && placed(baseline),
  }
}

/** Throws a PolicyFault at the first error. */
export function compilePolicy(given: Compiler): Policy {
  const { value: written, file, warn, placeOf } = given
  if (!isPolicyFile(written)) {
    const [error] = isPolicyFile.errors ?? []
    throw error ? schemaFault(error, written) : new PolicyFault([], 'is not a policy')
  }
  const { namespaces = [], exemptions = [], check } = written
  const houseRules = compileHouseRules(written.houseRules ?? [], given, warn)
  const compiler = { ...given, rules: [...given.rules, ...houseRules] }
  const settings = compileSettings(written, [], { ...DEFAULT_SETTINGS, houseRules }, compiler)
  const entries = namespaces.map((entry, index) => compileEntry(entry, ['namespaces', index], settings, compiler))
  warnOfHidden(namespaces, entries, warn)
  return {
    settings,
    houseRules,
    namespaces: entries,
    exemptions: exemptions.map((exemption, index) => compileExemption(exemption, ['exemptions', index], compiler)),
    origin: { written, placeOf },
    check: check && compileCheck(check, file),
  }
}
