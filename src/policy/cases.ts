// A PolicyTest file: objects, and what a policy should say of each.
import { textOf } from '../common/json.js'
import { type Path, valueAt } from '../common/path.js'
import { either } from '../common/text.js'
import { type KnownRule, knownRule } from './catalogue.js'
import { beside, type FileLine, type PolicyDocument } from './document.js'
import { PolicyFault } from './fault.js'
import { Fields } from './fields.js'
import type { Policy } from './policy.js'
import type { Labels } from './selector.js'
import { TEST_KIND } from './written.js'

export { TEST_KIND }

/** `admit` is `warn` or `allow`. */
const VERDICTS = ['deny', 'warn', 'allow', 'admit'] as const
const KINDS = ['BuildConfig', 'Build', 'Pod'] as const
const FILE_KEYS = ['apiVersion', 'kind', 'policy', 'date', 'cases']
const CASE_KEYS = ['name', 'object', 'file', 'oldObject', 'namespace', 'namespaceLabels', 'date', 'expect', 'rules']

export interface Case extends FileLine {
  name: string
  policy: Policy
  kind: (typeof KINDS)[number]
  object: unknown
  oldObject: unknown
  namespace: string
  namespaceLabels: Labels
  /** Absent for today. */
  now: number | undefined
  expect: (typeof VERDICTS)[number] | undefined
  rules: string[] | undefined
}

export interface CaseSources {
  rules: readonly KnownRule[]
  /** Given the policy file that the cases name, if they name one. */
  policy(file: string | undefined): Policy
  object(file: string): unknown
}

function objectOf(fields: Fields, path: Path, from: string, sources: CaseSources): Pick<Case, 'object' | 'kind'> {
  const [inline, file] = [fields.record([...path, 'object']), fields.text([...path, 'file'])]
  if ((inline === undefined) === (file === undefined)) throw new PolicyFault(path, 'needs either object or file')
  const object = file === undefined ? inline : sources.object(beside(from, file))
  const kind = KINDS.find((known) => known === valueAt(object, ['kind']))
  if (!kind)
    throw new PolicyFault([...path, inline ? 'object' : 'file'], `must hold one ${either(KINDS)}, with its kind`)
  return { object, kind }
}

/** Throws a PolicyFault at the first error. */
export function readCases({ file, value, placeOf }: PolicyDocument, sources: CaseSources): Case[] {
  const fields = new Fields(value)
  const required = (key: string, only: string): void => {
    if (!fields.choice([key], [only])) throw new PolicyFault([key], `is required: write ${only}`)
  }
  required('kind', TEST_KIND)
  required('apiVersion', 'buildgate.dev/v1')
  fields.record([], FILE_KEYS)
  const paths = fields.list(['cases'])
  if (!paths?.length) throw new PolicyFault(['cases'], 'needs at least one case')
  const named = fields.text(['policy'])
  const policy = sources.policy(named && beside(file, named))
  const known = [...sources.rules, ...policy.houseRules]

  return paths.map((path, index) => {
    const at = (...keys: string[]): Path => [...path, ...keys]
    fields.record(path, CASE_KEYS)
    const expect = fields.choice(at('expect'), VERDICTS)
    const rules = fields.list(at('rules'))?.map((item) => knownRule(known, fields.text(item) ?? '', item).id)
    if (!expect && !rules) throw new PolicyFault(path, 'expects nothing: give it expect, rules or both')
    const { object, kind } = objectOf(fields, path, file, sources)
    const labels = Object.keys(fields.record(at('namespaceLabels')) ?? {})
    return {
      ...placeOf(path),
      name: fields.text(at('name')) ?? `case ${index + 1}`,
      policy,
      kind,
      object,
      oldObject: fields.record(at('oldObject')),
      namespace: fields.text(at('namespace')) ?? (textOf(valueAt(object, ['metadata', 'namespace'])) || 'default'),
      namespaceLabels: Object.fromEntries(labels.map((key) => [key, fields.text(at('namespaceLabels', key)) ?? ''])),
      now: fields.day(at('date')) ?? fields.day(['date']),
      expect,
      rules,
    }
  })
}
