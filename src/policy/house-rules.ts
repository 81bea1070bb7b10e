// The `houseRules` section.
import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import type { Platform } from '../model/description.js'
import { CelCompiler } from './cel/compiler.js'
import { type CelInput, CONDITION, type Expression, MESSAGE } from './cel/expression.js'
import { parseField, whyNoField } from './cel/field-names.js'
import type { Compiler } from './compile-settings.js'
import { PolicyFault, type Warn } from './fault.js'
import type { Severity, WrittenHouseRule } from './written.js'

export interface HouseRule {
  id: string
  severity: Severity
  summary: string
  /** Its expressions, in a sentence. */
  reason: string
  message: string
  field: Path | undefined
  platforms: Platform[]
  when: Expression | undefined
  expression: Expression
  messageExpression: Expression<string> | undefined
  /** What its expressions read besides the object. */
  inputs: ReadonlySet<CelInput>
}

const ID = /^[a-z0-9][-a-z0-9]{0,62}$/

const VARIABLE_NAME = /^(?!constructor$)[a-zA-Z]\w*$/

const namesShipwright = ({ platforms = [] }: WrittenHouseRule): boolean => platforms.includes('Shipwright')

const oneLine = (text: string): string => text.split(/\s+/).filter(Boolean).join(' ')

function compileField(field: string, path: Path, hasShipwright: boolean, warn: Warn): Path {
  const steps = parseField(field)
  if (!steps)
    throw new PolicyFault(
      path,
      `${quote(field)} is not a field such as spec.triggers[0].type or metadata.labels["a/b"]`,
    )
  const fault = whyNoField(steps, hasShipwright)
  if (fault) warn(path, fault)
  return steps
}

function compileRule(written: WrittenHouseRule, path: Path, cel: CelCompiler, warn: Warn): HouseRule {
  const { id, severity = 'error', when, expression, field, messageExpression } = written
  if (!written.message && !messageExpression) throw new PolicyFault([...path, 'message'], 'is required')
  const message = oneLine(written.message ?? `Make it meet \`${expression.trim()}\`.`)
  const expressions = {
    when: when ? cel.compile(when, [...path, 'when'], CONDITION) : undefined,
    expression: cel.compile(expression, [...path, 'expression'], CONDITION),
    messageExpression: messageExpression
      ? cel.compile(messageExpression, [...path, 'messageExpression'], MESSAGE)
      : undefined,
  }
  return {
    id,
    severity,
    summary: message.replace(/\.$/, ''),
    reason: `A house rule.${when ? ` It applies where \`${oneLine(when)}\`.` : ''} A build passes if \`${oneLine(expression)}\`.`,
    message,
    platforms: written.platforms ?? ['OpenShift'],
    field: field === undefined ? undefined : compileField(field, [...path, 'field'], namesShipwright(written), warn),
    ...expressions,
    inputs: new Set(Object.values(expressions).flatMap((compiled) => [...(compiled?.inputs ?? [])])),
  }
}

/** A compiler that knows the policy's variables. */
function celFor({ files, libraries, warn }: Compiler): CelCompiler {
  const { variables = [], namespaces = [], houseRules = [] } = files.written
  const names = variables.map(({ name }) => name)
  names.forEach((name, index) => {
    const [path, first] = [['variables', index, 'name'], names.indexOf(name)]
    if (!VARIABLE_NAME.test(name)) throw new PolicyFault(path, `${quote(name)} is not a name such as isProduction`)
    if (first < index)
      throw new PolicyFault(path, `${quote(name)} is already the name of ${files.nameOf(['variables', first], path)}`)
  })
  const params = [files.written, ...namespaces].flatMap((settings) => Object.keys(settings.params ?? {}))
  const cel = new CelCompiler(
    libraries,
    { variables: names, params, hasShipwright: houseRules.some(namesShipwright) },
    warn,
  )
  for (const [index, { name, expression }] of variables.entries())
    cel.define(name, expression, ['variables', index, 'expression'])
  return cel
}

export function compileHouseRules(compiler: Compiler): HouseRule[] {
  const { files, rules, warn } = compiler
  const { houseRules = [], variables = [] } = files.written
  if (houseRules.length + variables.length === 0) return []
  const cel = celFor(compiler)
  return houseRules.map((rule, index) => {
    const { id } = rule
    const path = ['houseRules', index]
    if (!ID.test(id))
      throw new PolicyFault([...path, 'id'], `${quote(id)} is not at most 63 lowercase letters, digits and "-"`)
    const first = houseRules.findIndex((other) => other.id === id)
    const isBuiltIn = rules.some((known) => known.id === id)
    if (isBuiltIn || first < index) {
      const owner = isBuiltIn ? 'a built-in rule' : files.nameOf(['houseRules', first], path)
      throw new PolicyFault([...path, 'id'], `${quote(id)} is already the id of ${owner}`)
    }
    return compileRule(rule, path, cel, warn)
  })
}
