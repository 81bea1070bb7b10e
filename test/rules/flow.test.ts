import { chmodSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { isCredential } from '../../src/common/credentials.js'
import { validate } from '../../src/index.js'
import { BASE } from '../support/dockerfile-rows.js'
import { FLOW_ROWS, SECRET } from '../support/flow-rows.js'
import { buildConfig, inlineBuild, ruleIds, secretVolume, yaml } from '../support/objects.js'
import { buildgate, checkText, must, scratch } from '../support/programs.js'

const data = (kind, fields) => ({ apiVersion: 'v1', kind, metadata: { name: 'npm', namespace: 'demo' }, ...fields })
const NPM_SECRET = data('Secret', { stringData: { token: SECRET } })

function findingsOf({ spec, files, executable = [] }, neighbour = NPM_SECRET, sourceRoot = files && scratch(files)) {
  for (const file of executable) chmodSync(join(sourceRoot, file), 0o755)
  const items = [buildConfig(spec, { kind: 'Build' }), neighbour]
  return checkText(Buffer.from(JSON.stringify({ apiVersion: 'v1', kind: 'List', items })), { sourceRoot }).findings
}
const rulesOf = (...args) => findingsOf(...args).map(({ rule }) => rule)

test.each(FLOW_ROWS)('$title gets $rules', (row) => {
  const findings = findingsOf(row)
  expect(findings.map(({ rule }) => rule).sort()).toEqual(row.rules.toSorted())
  if (row.says) expect(findings[0].message).toContain(row.says)
  expect(JSON.stringify(findings)).not.toContain(SECRET)
})

test.each([
  [undefined, 'false', ['script-crlf']],
  ['*.bat text eol=crlf', 'false', ['script-crlf']],
  ['mvnw text eol=crlf', 'false', ['script-crlf']],
  ['* text=auto', 'false', []],
  [undefined, 'true', []],
])(
  'with the attributes %j and core.autocrlf=%s, a script with CRLF in the working tree gets %j',
  (attributes, autocrlf, rules) => {
    const Dockerfile = `${BASE}\nCOPY --chmod=755 mvnw /\nRUN /mvnw`
    const root = scratch({ Dockerfile, mvnw: '#!/bin/sh\r\n', ...(attributes && { '.gitattributes': attributes }) })
    for (const args of [
      ['init', '-q'],
      ['config', 'core.autocrlf', autocrlf],
      ['add', '.'],
    ])
      must('git', ['-C', root, ...args])
    expect(rulesOf({ spec: {} }, NPM_SECRET, root)).toEqual(rules)
  },
)

describe('a ConfigMap', () => {
  const source = { type: 'ConfigMap', configMap: { name: 'npm' } }
  const spec = { strategy: { dockerStrategy: { volumes: [{ ...secretVolume('npm'), source }] } } }
  test.each([
    ['.npmrc', `registry=https://r.example.com/\n//r.example.com/:_authToken=${SECRET}\n`, true],
    ['settings.xml', `<server><username>ci</username><password>${SECRET}</password></server>`, true],
    ['pip.conf', `[global]\nindex-url = https://ci:${SECRET}@pypi.example.com/simple`, true],
    ['.npmrc', '//r.example.com/:_authToken=${NPM_TOKEN}', false],
    ['settings.xml', '<password>${env.NEXUS_PASSWORD}</password>', false],
    ['pip.conf', '[global]\nindex-url = https://pypi.example.com/simple', false],
  ])('whose %s is %j holds a credential: %s', (key, text, holds) => {
    const findings = findingsOf({ spec }, data('ConfigMap', { data: { [key]: text } }))
    expect(findings.map(({ rule }) => rule)).toEqual(holds ? ['secret-in-config-map'] : [])
    expect(JSON.stringify(findings)).not.toContain(SECRET)
  })
})

test.each([
  ['PASSWORD', 'changeme'],
  ['TOKEN', '${TOKEN}'],
  ['PULL_SECRET', 'builder-pull-secret'],
  ['API_KEY', '/run/keys/api'],
  ['USE_AUTH', 'false'],
  ['SECRET_KEY', 'notsecret'],
])('%s=%s is no credential', (name, value) => expect(isCredential(name, value)).toBe(false))

test('where the Dockerfile is not known, whatever may leak is warned of', () => {
  const buildArgs = [{ name: 'TOKEN', value: SECRET }]
  const source = { binary: {}, secrets: [{ secret: { name: 'npm' } }] }
  expect(ruleIds(buildConfig({ source, strategy: { dockerStrategy: { buildArgs } } }))).toEqual([
    'secret-in-layer',
    'secret-in-build-arg',
  ])
})

test('a Source build keeps its env too, and has its volumes elsewhere', () => {
  const env = [{ name: 'A', valueFrom: { secretKeyRef: { name: 'npm', key: 'token' } } }]
  const from = { kind: 'DockerImage', name: 'registry.example.com/builder:1' }
  expect(validate(buildConfig({ strategy: { sourceStrategy: { from, env } } })).findings).toMatchObject([
    {
      rule: 'secret-in-env',
      message: expect.stringContaining('to sourceStrategy.volumes, and start the assemble script'),
    },
  ])
})

test.each([
  ['many steps', 'RUN touch /a\n'.repeat(1001)],
  ['nested functions', `RUN ${'a() '.repeat(14_000)}`],
  ['nested functions in a substitution', `RUN a "$(${'a() '.repeat(14_000)})"`],
])('%s, beyond the limits on work, do not pass in silence', (_, steps) => {
  expect(validate(inlineBuild(`${BASE}\n${steps}`, { volumes: [secretVolume('npm')] })).findings).toMatchObject([
    { rule: 'secret-in-image', message: expect.stringContaining('cannot tell') },
  ])
})

describe('--fix', () => {
  const manifest = (steps) => `apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata: {name: shop}
spec:
  source:
    dockerfile: |
      ${[BASE, ...steps].join('\n      ')}
  strategy:
    dockerStrategy:
      env:
        - {name: A, valueFrom: {secretKeyRef: {name: npm, key: a}}}
        - {name: B, valueFrom: {secretKeyRef: {name: npm, key: b}}}
`
  function fixed(steps) {
    const file = join(scratch({ 'build.yaml': manifest(steps) }), 'build.yaml')
    buildgate(['check', '--fix', file])
    return readFileSync(file, 'utf8')
  }

  test('turns variables that only RUN uses into one volume', () => {
    const object = yaml(fixed(['RUN login $A \\', '  "$B"', 'RUN --mount=type=tmpfs,target=/t make']))
    const settings = 'export B="$(cat /run/npm/b)"; export A="$(cat /run/npm/a)";'
    expect(object.spec).toEqual({
      source: {
        dockerfile: `${BASE}\nRUN ${settings} login $A \\\n  "$B"\nRUN --mount=type=tmpfs,target=/t ${settings} make\n`,
      },
      strategy: { dockerStrategy: { volumes: [secretVolume('npm', 'npm', '/run/npm')] } },
    })
    expect(ruleIds(object)).toEqual([])
  })

  test.each([[['RUN make']], [['RUN login $A $B', 'CMD serve $A $B']], [['RUN login $A $B', 'RUN ["make"]']]])(
    'leaves them where something else may need them: %j',
    (steps) => expect(fixed(steps)).toBe(manifest(steps)),
  )
})
