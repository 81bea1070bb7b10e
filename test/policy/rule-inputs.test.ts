// What a house rule reads besides the object, and what happens where that is unknown.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { judgeBuild } from '../../src/engine/judge-build.js'
import { review, validate } from '../../src/index.js'
import { readsNamespaceObject } from '../../src/policy/policy.js'
import {
  FAILING_IN_KUBERNETES,
  ONLY_IN_KUBERNETES,
  ONLY_IN_LATER_KUBERNETES,
  TRUE_IN_KUBERNETES,
} from '../support/cel-rows.js'
import { buildConfig, inlineBuild, loadTexts, policyFile, policyOf, reviewOf } from '../support/objects.js'
import { checkText } from '../support/programs.js'

const keysOf = (expression, keys = {}, more = {}) => ({
  houseRules: [{ id: 'ours', expression, message: 'No.', ...more }],
  ...keys,
})
const variables = (named) => ({ variables: Object.entries(named).map(([name, expression]) => ({ name, expression })) })

/** true, false, why it failed, or what it needs. */
function answer(expression, context = {}, keys = {}) {
  const policy = policyOf(keysOf(expression, keys))
  const { findings, notEvaluated } = judgeBuild(buildConfig(), 'BuildConfig', { policy, ...context })
  const finding = findings.find(({ rule }) => rule === 'ours')
  return notEvaluated[0]?.needs ?? (!finding || (/evaluated: (.*)\.$/.exec(finding.problem)?.[1] ?? false))
}

const CREATE = { request: { operation: 'CREATE', userInfo: { username: 'dev', groups: ['a'] } } }
const UPDATE = { request: { operation: 'UPDATE' }, oldObject: buildConfig({ completionDeadlineSeconds: 5 }) }
const NAMESPACE = { namespaceLabels: { tier: 'prod' }, namespaceAnnotations: { note: 'a' } }

describe('strings', () => {
  test.each(TRUE_IN_KUBERNETES)('%s', (expression) => expect(answer(expression)).toBe(true))
  test.each(FAILING_IN_KUBERNETES)('%s fails', (expression) => expect(answer(expression)).toBe('index out of range'))
})

test.each(Object.entries({ ...ONLY_IN_KUBERNETES, ...ONLY_IN_LATER_KUBERNETES }))(
  '%s is refused, and the manual lists it as missing',
  (name, expression) => {
    expect(() => policyOf(keysOf(expression))).toThrow('does not compile')
    expect(readFileSync('docs/cel.md', 'utf8').split('buildgate lacks')[1]).toContain(`\`${name}\``)
  },
)

test.each([
  ['request.operation == "CREATE" && !request.dryRun && oldObject == null', CREATE, true],
  [
    'request.userInfo.username == "dev" && "a" in request.userInfo.groups && size(request.userInfo.extra) == 0',
    CREATE,
    true,
  ],
  ['"b" in request.userInfo.groups', CREATE, false],
  ['oldObject.spec.completionDeadlineSeconds == 5 && oldObject.spec.runPolicy == "Serial"', UPDATE, true],
  [
    'namespaceObject.metadata.labels.tier == "prod" && namespaceObject.metadata.annotations.note == "a"',
    NAMESPACE,
    true,
  ],
  ['namespaceObject.metadata.labels["kubernetes.io/metadata.name"] == "demo"', NAMESPACE, true],
  ['has(namespaceObject.metadata.labels.other)', NAMESPACE, false],
  ['namespaceObject.metadata.name == "demo"', {}, true],
  ['request.dryRun', {}, 'the request'],
  ['request.?userInfo.?username.orValue("") == "a"', UPDATE, 'the user'],
  ['oldObject == null', {}, 'the old object'],
  ['has(namespaceObject.metadata.labels.a)', {}, "the namespace's labels"],
  ['"a" in namespaceObject.metadata.annotations', { namespaceLabels: {} }, "the namespace's annotations"],
  ['request.dryRun && build.name == "other"', {}, false],
  ['request.dryRun || build.name == "shop"', {}, true],
  // Older policies may use the new names for their own variables.
  ['[{"a": 1}].all(request, request.a == 1) && cel.bind(variables, 1, [2].all(params, params > variables))', {}, true],
])('%s, given %j, is %j', (expression, context, expected) => expect(answer(expression, context)).toBe(expected))

test('params have any shape, and whole numbers are integers', () => {
  const params = { most: 2, hosts: ['a'], by: { cpu: 0.5 } }
  expect(answer('params.most + 1 == 3 && "a" in params.hosts && params.by.cpu < 1.0', {}, { params })).toBe(true)
})

describe('variables', () => {
  const keys = variables({
    name: 'build.name',
    loud: 'variables.name.upperAscii()',
    user: 'request.userInfo.username',
    broken: '1 / 0',
    limit: 'quantity("1Gi")',
    images: 'build.images',
  })

  test.each([
    ['variables.loud == "SHOP" && variables.limit.isInteger() && variables.images.all(i, i.tag != "")', true],
    ['variables.user == "a" || variables.user == "b"', 'the request'],
    ['variables.broken == 1', 'division by zero'],
    ['variables.broken == 1 || true', true],
  ])('%s is %j', (expression, expected) => expect(answer(expression, {}, keys)).toBe(expected))

  test('an unknown one is unknown to every rule', () => {
    const houseRules = ['a', 'b'].map((id) => ({ id, expression: 'variables.user == ""', message: 'No.' }))
    const { allowed, notEvaluated } = validate(buildConfig(), { policy: policyOf({ ...keys, houseRules }) })
    expect([allowed, notEvaluated.map(({ rule }) => rule)]).toEqual([true, ['a', 'b']])
  })

  test('see the whole build, while a rule points at single items', () => {
    const policy = policyOf(
      keysOf('build.images.all(i, i.tag == variables.first)', variables({ first: 'build.images[0].tag' })),
    )
    expect(validate(inlineBuild('FROM a:1\nFROM b:2\nFROM c:3'), { policy }).findings).toHaveLength(2)
  })

  test('tell the server when it needs the namespaces', () => {
    const named = variables({ a: 'namespaceObject.metadata.name', b: 'variables.a' })
    expect(['variables.b == ""', 'true'].map((each) => readsNamespaceObject(policyOf(keysOf(each, named))))).toEqual([
      true,
      false,
    ])
  })
})

test.each([
  [
    keysOf('true', variables({ a: 'variables.b', b: '1' })),
    /variables\[0\].expression: .*no variable "b" is defined before it/,
  ],
  [keysOf('true', variables({ a: 'variables.a' })), /no variable "a"/],
  [keysOf('variables.limt', variables({ limit: 'true' })), /did you mean limit\?/],
  [keysOf('variables != null'), /only be read as variables.NAME/],
  [keysOf('true', variables({ 'a-b': '1' })), /is not a name/],
  [keysOf('request.user == ""'), /request has no field "user"/],
  [keysOf('has(namespaceObject.metadata.label.a)'), /did you mean labels\?/],
  [keysOf('true', {}, { messageExpression: '1' }), /messageExpression: .*yields int, where a message needs a string/],
  [keysOf('true', {}, { message: undefined }), /message: is required/],
])('%j is refused', (keys, message) => expect(() => policyOf(keys)).toThrow(message))

test('a key that no params have is warned of', () =>
  expect(
    loadTexts(
      policyFile(
        keysOf('params.most == params.lest', {
          params: { most: 1 },
          namespaces: [{ match: ['a'], params: { least: 1 } }],
        }),
      ),
    ).warnings,
  ).toEqual([expect.stringContaining('no params have the key "lest"; did you mean least?')]))

test.each([
  ['"Rename " + build.name + "."', 'Rename shop.'],
  ['"a\\x1b[2J"', expect.not.stringContaining('\x1b')],
  [`"${'a'.repeat(2000)}"`, expect.stringMatching(/^a{990,1000}\W*$/)],
  ['object.spec.serviceAccount', 'No.'],
  ['request.userInfo.username', 'No.'],
  ['" "', 'No.'],
  ['"a\\nb"', 'No.'],
])('a messageExpression gives the remedy, or leaves it to message (%#)', (messageExpression, remedy) => {
  const policy = policyOf(keysOf('false', {}, { messageExpression }))
  expect(validate(buildConfig(), { policy }).findings.map((finding) => finding.remedy)).toEqual([remedy])
})

describe('in a review', () => {
  const userInfo = { username: 'dev', groups: ['a'] }
  const respond = (keys, object, request) =>
    review('validate', reviewOf(object, request), { policy: policyOf(keys) }).response

  test('a rule about the user denies a change of the spec, though the old object broke it too', () => {
    const update = (object) =>
      respond(keysOf('"admins" in request.userInfo.groups'), object, {
        operation: 'UPDATE',
        oldObject: buildConfig(),
        userInfo,
      }).allowed
    expect([update(buildConfig({ runPolicy: 'Parallel' })), update(buildConfig())]).toEqual([false, true])
  })

  test('a rule that is not evaluated reaches only the audit annotations', () => {
    const { allowed, warnings, auditAnnotations } = respond(
      keysOf('has(namespaceObject.metadata.labels.a)'),
      buildConfig(),
    )
    expect([allowed, warnings, auditAnnotations]).toEqual([true, undefined, { 'not-evaluated': 'ours' }])
  })

  test('a rule that is set to audit is only recorded, and hides no other', () => {
    const keys = keysOf('false', { rules: { ours: 'audit', 'run-policy': 'audit' } })
    const tried = respond(keys, buildConfig({ runPolicy: 'x' }))
    expect([tried.allowed, tried.warnings, tried.auditAnnotations]).toEqual([
      true,
      undefined,
      { 'would-deny': 'ours,run-policy' },
    ])
    expect(respond(keys, buildConfig({ completionDeadlineSeconds: -1 })).allowed).toBe(false)
  })
})

describe('check', () => {
  const namespace = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'demo', annotations: { a: 'b' } } }
  const check = (expression, ...objects) =>
    checkText(objects.map((object) => JSON.stringify(object)).join('\n'), { policy: policyOf(keysOf(expression)) })

  test('reports a rule that needs the user, and no error', () => {
    const { findings, notEvaluated, notes } = check('request.userInfo.username == "a"', buildConfig())
    expect([findings, notEvaluated]).toEqual([
      [],
      [{ file: expect.any(String), kind: 'BuildConfig', name: 'shop', rule: 'ours', needs: 'the request' }],
    ])
    expect(notes).toContainEqual(expect.stringMatching(/ours was not evaluated for 1 build/))
  })

  test('reads a Namespace among the files', () =>
    expect(check('namespaceObject.metadata.annotations.a == "c"', buildConfig(), namespace).findings).toHaveLength(1))
})
