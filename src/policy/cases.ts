// A PolicyTest file: objects, and what a policy should say of each.
import { textOf } from '../common/json.js'
import { type Path, valueAt } from '../common/path.js'
import { either } from '../common/text.js'
import type { AnyBuildKind } from '../platforms/kinds.js'
import { isShipwrightKind, SHIPWRIGHT_API_VERSION, shipwrightKindOf } from '../platforms/shipwright/kinds.js'
import { type KnownRule, knownRule } from './catalogue.js'
import type { RequestInfo } from './cel/scope.js'
import { beside, type FileLine, type PolicyDocument } from './document.js'
import { PolicyFault } from './fault.js'
import { Fields } from './fields.js'
import type { Policy } from './policy.js'
import type { Labels } from './selector.js'
import type { Params } from './settings.js'
import { TEST_KIND } from './written.js'

/** `admit` is `warn` or `allow`. */
const VERDICTS = ['deny', 'warn', 'allow', 'admit'] as const
const KINDS = ['BuildConfig', 'Build', 'BuildRun', 'Pod'] as const
const FILE_KEYS = ['apiVersion', 'kind', 'policy', 'date', 'cases']
const CASE_KEYS = [
  'name',
  'object',
  'file',
  'oldObject',
  'namespace',
  'namespaceLabels',
  'namespaceObject',
  'request',
  'params',
  'date',
  'expect',
  'rules',
  'defaults',
]

export interface Case extends FileLine {
  name: string
  policy: Policy
  kind: AnyBuildKind | 'Pod'
  object: unknown
  oldObject: unknown
  namespace: string
  namespaceLabels: Labels
  namespaceAnnotations: Labels
  request: RequestInfo
  /** They win over the policy's. */
  params: Params | undefined
  /** Absent for today. */
  now: number | undefined
  expect: (typeof VERDICTS)[number] | undefined
  rules: string[] | undefined
  /** The names of the default volumes that it should get. */
  defaults: string[] | undefined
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
  const at = [...path, inline ? 'object' : 'file']
  const [apiVersion, written] = ['apiVersion', 'kind'].map((key) => valueAt(object, [key]))
  const kind = shipwrightKindOf(apiVersion, written) ?? KINDS.find((known) => known === written)
  if (!kind) throw new PolicyFault(at, `must hold one ${either(KINDS)}, with its kind`)
  if (isShipwrightKind(kind) && apiVersion !== SHIPWRIGHT_API_VERSION)
    throw new PolicyFault(at, `a ${kind} is judged only as ${SHIPWRIGHT_API_VERSION}`)
  return { object, kind }
}

function namespaceOf(
  fields: Fields,
  path: Path,
  object: unknown,
): Pick<Case, 'namespace' | 'namespaceLabels' | 'namespaceAnnotations'> {
  fields.record([...path, 'namespaceObject'], ['apiVersion', 'kind', 'metadata', 'spec', 'status'])
  const metadata = [...path, 'namespaceObject', 'metadata']
  const name = fields.text([...path, 'namespace']) ?? fields.text([...metadata, 'name'])
  return {
    namespace: name ?? (textOf(valueAt(object, ['metadata', 'namespace'])) || 'default'),
    namespaceLabels: { ...fields.textMap([...metadata, 'labels']), ...fields.textMap([...path, 'namespaceLabels']) },
    namespaceAnnotations: fields.textMap([...metadata, 'annotations']),
  }
}

function requestOf(fields: Fields, path: Path, operation: string): RequestInfo {
  const user = [...path, 'userInfo']
  fields.record(path, ['operation', 'userInfo', 'dryRun'])
  if ((fields.choice([...path, 'operation'], ['CREATE', 'UPDATE']) ?? operation) !== operation)
    throw new PolicyFault([...path, 'operation'], 'a case is an UPDATE if it has an oldObject, and otherwise a CREATE')
  const extra = Object.keys(fields.record([...user, 'extra']) ?? {})
  return {
    operation,
    dryRun: fields.flag([...path, 'dryRun']),
    userInfo: fields.record(user, ['username', 'uid', 'groups', 'extra']) && {
      username: fields.text([...user, 'username']) ?? '',
      uid: fields.text([...user, 'uid']) ?? '',
      groups: fields.texts([...user, 'groups']),
      extra: Object.fromEntries(extra.map((key) => [key, fields.texts([...user, 'extra', key])])),
    },
  }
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
    const defaults = fields.list(at('defaults')) && fields.texts(at('defaults'))
    if (!expect && !rules && !defaults)
      throw new PolicyFault(path, 'expects nothing: give it expect, rules or defaults')
    const { object, kind } = objectOf(fields, path, file, sources)
    const oldObject = fields.record(at('oldObject'))
    return {
      ...placeOf(path),
      name: fields.text(at('name')) ?? `case ${index + 1}`,
      policy,
      kind,
      object,
      oldObject,
      ...namespaceOf(fields, path, object),
      request: requestOf(fields, at('request'), oldObject ? 'UPDATE' : 'CREATE'),
      params: fields.record(at('params')),
      now: fields.day(at('date')) ?? fields.day(['date']),
      expect,
      rules,
      defaults,
    }
  })
}
