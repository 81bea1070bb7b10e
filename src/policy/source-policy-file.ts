// Reads a source policy as buildah does, with its errors in its order, and says where BuildKit would read it otherwise.

import { isList, isRecord, recordOf, typeName } from '../common/json.js'
import { type Path, valueAt } from '../common/path.js'
import { quote } from '../common/text.js'
import { asBytes } from '../common/wildcard.js'
import { parseReference } from '../model/image-reference.js'
import { whyDeadIdentifier } from './dead-entries.js'
import type { FileLine, PolicyDocument } from './document.js'
import { PolicyFault, suggestion, type Warn } from './fault.js'
import { SourcePattern } from './source-pattern.js'
import { IMAGE_SCHEME, SourcePolicy, type SourceRule, withoutTransport } from './source-policy.js'

/** A value in the file. Go finds a field whatever its case, and the last spelling wins. */
class JsonField {
  readonly value: unknown
  readonly path: Path

  constructor(value: unknown, path: Path) {
    this.value = value ?? undefined
    this.path = path
  }

  get(name: string): JsonField {
    const { value, path } = this
    if (value !== undefined && !isRecord(value)) throw new PolicyFault(path, `is ${typeName(value)}, not a map`)
    const key = Object.keys(value ?? {}).findLast((written) => written.toLowerCase() === name.toLowerCase()) ?? name
    return new JsonField(valueAt(value, [key]), [...path, key])
  }

  text(): string {
    const { value = '', path } = this
    if (typeof value !== 'string') throw new PolicyFault(path, `is ${typeName(value)}, not a string`)
    return value
  }
}

function readRule(rule: JsonField, place: FileLine): SourceRule {
  const [actionField, selector] = [rule.get('action'), rule.get('selector')]
  const [identifierField, typeField] = [selector.get('identifier'), selector.get('matchType')]
  const targetField = rule.get('updates').get('identifier')
  const [action, identifier, matchType] = [actionField.text(), identifierField.text(), typeField.text() || 'WILDCARD']
  if (!action) throw new PolicyFault(actionField.path, 'is required: write ALLOW, DENY or CONVERT')
  if (action !== 'ALLOW' && action !== 'DENY' && action !== 'CONVERT') {
    throw new PolicyFault(
      actionField.path,
      `${quote(action)} is not ALLOW, DENY or CONVERT${suggestion(action, ['ALLOW', 'DENY', 'CONVERT'])}`,
    )
  }
  if (!identifier) throw new PolicyFault(identifierField.path, 'is required')
  if (matchType === 'REGEX')
    throw new PolicyFault(typeField.path, 'buildah does not support REGEX: write EXACT or WILDCARD')
  if (matchType !== 'EXACT' && matchType !== 'WILDCARD') {
    throw new PolicyFault(
      typeField.path,
      `${quote(matchType)} is not EXACT or WILDCARD${suggestion(matchType, ['EXACT', 'WILDCARD'])}`,
    )
  }
  const target = targetField.text()
  if (action === 'CONVERT' && !target) throw new PolicyFault(targetField.path, 'is required for CONVERT')
  return { action, identifier, matchType, target: action === 'CONVERT' ? target.replace(IMAGE_SCHEME, '') : '', place }
}

/** Go drops a key that it does not know, so a misspelt one would switch a rule off in silence. */
function warnOfSpelling({ value, path }: JsonField, known: string[], warn: Warn): void {
  for (const key of Object.keys(recordOf(value))) {
    const isKnown = [...known, 'match_type'].some((name) => name.toLowerCase() === key.toLowerCase())
    const hint = isKnown ? '' : suggestion(key, known)
    if (hint) warn([...path, key], `unknown key, which is ignored${hint}`)
  }
}

function warnOfDialect(rule: JsonField, { identifier, matchType, target }: SourceRule, warn: Warn): void {
  const [selector, updates] = [rule.get('selector'), rule.get('updates')]
  for (const { value, path } of [selector.get('match_type'), selector.get('constraints'), updates.get('attrs')]) {
    if (value !== undefined) warn(path, 'BuildKit honours this; buildah and buildgate ignore it')
  }
  const { path } = selector.get('identifier')
  const deadness = whyDeadIdentifier(identifier, matchType)
  if (deadness) warn(path, `never matches: ${deadness}`)
  if (matchType === 'WILDCARD' && /\?|\*\*/.test(identifier)) {
    warn(path, '"?" and "**" are wildcards here; BuildKit takes "?" literally and refuses "**"')
  }
  if (target && !parseReference(withoutTransport(target))) {
    const cause = target.includes('$') ? "BuildKit's $1 captures are literal here" : 'it is not an image reference'
    warn(updates.get('identifier').path, `every build that matches will be refused: ${cause}`)
  }
}

function warnOfOrder(rules: SourceRule[], fields: JsonField[], warn: Warn): void {
  const patterns = rules.map(({ identifier, matchType }) => new SourcePattern(identifier, matchType).matches)
  rules.forEach(({ action, identifier, target }, index) => {
    const path = fields[index]?.path ?? []
    const subject = asBytes(identifier)
    const first = patterns.findIndex((matches) => matches(subject))
    if (first >= 0 && first < index && rules[first]?.action !== action) {
      warn(path, `never decides: rule ${first} matches first and wins here, where BuildKit lets the last match win`)
    }
    const next = target ? patterns.findIndex((matches) => matches(IMAGE_SCHEME + target)) : -1
    if (next >= 0 && next !== index && rules[next]?.action !== 'ALLOW') {
      warn(path, `its target matches rule ${next}, which BuildKit would then apply; here the target is final`)
    }
  })
}

/** Throws a PolicyFault at the first error. */
export function readSourcePolicy({ value, warn, placeOf }: PolicyDocument): SourcePolicy {
  const top = new JsonField(value, [])
  warnOfSpelling(top, ['rules'], warn)
  const { value: list = [], path } = top.get('rules')
  if (!isList(list)) throw new PolicyFault(path, `is ${typeName(list)}, not a list`)
  const fields = list.map((rule, index) => new JsonField(rule, [...path, index]))
  const rules = fields.map((field) => {
    warnOfSpelling(field, ['action', 'selector', 'updates'], warn)
    warnOfSpelling(field.get('selector'), ['identifier', 'matchType'], warn)
    const rule = readRule(field, placeOf(field.path))
    warnOfDialect(field, rule, warn)
    return rule
  })
  warnOfOrder(rules, fields, warn)
  return new SourcePolicy(rules)
}
