import { symlinkSync, truncateSync } from 'node:fs'
import { join, relative } from 'node:path'
import { describe, expect, test } from 'vitest'
import { check } from '../../src/index.js'
import { buildConfig, policyOf, reviewOf, secretVolume, withVolumes } from '../support/objects.js'
import { checkText, scratch } from '../support/programs.js'

const config = (spec = '', metadata = '{name: shop}') => `apiVersion: build.openshift.io/v1
kind: BuildConfig
metadata: ${metadata}
spec:
  source: {binary: {}}
  strategy: {type: Docker}
${spec}`
const BAD = config('  runPolicy: sérial\n')
const places = ({ findings }) => findings.map(({ line, column, rule }) => `${line}:${column} ${rule}`)
const rules = ({ findings }) => findings.map(({ rule }) => rule)
const bad = buildConfig({ runPolicy: 'x' })
const { kind: _kind, apiVersion: _version, ...bare } = bad

test.each([
  ['several documents', `---\n${BAD}---\n# nothing\n---\nkind: Service\n...\n---\n${BAD}`, 2],
  ['concatenated JSON', JSON.stringify(bad).repeat(2), 2],
  ['JSON between ---', `${JSON.stringify(bad)}\n---\n${JSON.stringify(bad)}`, 2],
  ['a List', { kind: 'List', items: [bad, { kind: 'List', items: [bad] }] }, 2],
  ['a BuildConfigList', { apiVersion: bad.apiVersion, kind: 'BuildConfigList', items: [bare] }, 1],
  ['items with no kind', { items: [bad, bare] }, 1],
  ['an AdmissionReview', reviewOf(bad), 1],
  ["kpack's Build", { apiVersion: 'kpack.io/v1alpha2', kind: 'Build' }, 0],
  ["kpack's BuildList", { apiVersion: 'kpack.io/v1alpha2', kind: 'BuildList', items: [{}] }, 0],
])('%s', (_, content, count) => {
  const { summary } = checkText(typeof content === 'string' ? content : JSON.stringify(content))
  expect(summary).toMatchObject({ files: 1, builds: count, skipped: 0, errors: count, warnings: 0 })
})

test.each([
  ['a value', BAD, '7:14 run-policy'],
  ['a key', config('  foo: 1'), '7:3 unknown-field'],
  ['the map that lacks a field', config('  output:\n    to:\n      kind: DockerImage'), '8:5 image-reference'],
  ['an item of a List', `kind: List\nitems:\n- ${BAD.replaceAll('\n', '\n  ')}`, '9:16 run-policy'],
  [
    'a merged value',
    `x: &x {runPolicy: a}\nitems:\n- ${config('  <<: *x').replaceAll('\n', '\n  ')}`,
    '1:19 run-policy',
  ],
  ['JSON', JSON.stringify(bad, null, '\t'), '17:16 run-policy'],
  ['a repeated key', config('  runPolicy: x\n  runPolicy: Serial'), '8:3 duplicate-key'],
  [
    'a repeated key in JSON',
    JSON.stringify(buildConfig()).replace('{"name"', '{"name":"a",\n"name"'),
    '2:1 duplicate-key',
  ],
  ['a build lost for want of ---', `${config().replace('build.openshift.io/', '')}kind: Service`, '7:1 duplicate-key'],
  ['a YAML error', config('  a: b: c'), '7:7 syntax'],
  ['a JSON error', '{\n "kind": "BuildConfig"\n "a": 1}', '3:2 syntax'],
])('the place of %s', (_, text, place) => expect(places(checkText(text))).toEqual([place]))

const wide = Buffer.from(`\ufeff${BAD}`, 'utf16le')
test.each([
  ['a byte-order mark', `\ufeff${BAD}`],
  ['CRLF', BAD.replaceAll('\n', '\r\n')],
  ['CR', BAD.replaceAll('\n', '\r')],
  ['UTF-16LE', wide],
  ['UTF-16BE', Buffer.from(wide).swap16()],
])('%s changes nothing', (_, bytes) =>
  expect(checkText(bytes, { excerpts: true })).toEqual(checkText(BAD, { excerpts: true })),
)

test('other encodings are named', () => {
  expect(places(checkText(Buffer.from(BAD, 'latin1')))).toEqual(['7:14 run-policy', '7:15 file-encoding'])
  expect(checkText(wide.subarray(2)).findings[0].message).toContain('UTF-16 with no byte-order mark')
})

describe('Templates', () => {
  const template = (spec, parameters, metadata = undefined) =>
    `kind: Template\nparameters: ${parameters}\nobjects:\n- ${config(spec, metadata).replaceAll('\n', '\n  ')}`
  test.each([
    ['a default', '  runPolicy: ${P}', '[{name: P, value: x}]', {}, ['run-policy']],
    ['-p over a default', '  runPolicy: ${P}', '[{name: P, value: x}]', { P: 'Serial' }, []],
    ['no value', '  runPolicy: ${P}\n  serviceAccount: A', '[{name: P}]', {}, ['service-account']],
    ['a generated value', '  output: {pushSecret: {name: "${P}"}}', '[{name: P, generate: expression}]', {}, []],
    ['an undeclared parameter', '  runPolicy: ${Q}', '[]', {}, ['run-policy']],
    ['a typed value', '  completionDeadlineSeconds: ${{P}}', '[{name: P, value: "5"}]', {}, []],
    ['a string for a number', '  completionDeadlineSeconds: ${P}', '[{name: P, value: "5"}]', {}, ['field-type']],
    ['an unknown map', '  output: {to: "${{P}}"}', '[{name: P}]', {}, []],
    ['a given map', '  output: {to: "${{P}}"}', '[{name: P}]', { P: '{"kind": "A"}' }, ['image-reference']],
    ['a misspelt key with an unknown value', '  runpolicy: ${P}', '[{name: P}]', {}, ['unknown-field']],
    ['an unknown key', '  nodeSelector: {"${P}": a}', '[{name: P}]', {}, []],
    ['an unknown limit', '  resources: {requests: {cpu: 1}, limits: {cpu: "${{P}}"}}', '[{name: P}]', {}, []],
  ])('%s', (_, spec, declared, given, expected) => {
    expect(rules(checkText(template(spec, declared), { parameters: new Map(Object.entries(given)) }))).toEqual(expected)
  })

  test('a Dockerfile with an unknown parameter is still read', () => {
    const text = template('', '[{name: P}]').replace(
      'binary: {}',
      'dockerfile: "FROM ${P}nginx\\nFROM x.io/a\\nRUN echo $(id)"',
    )
    const policy = policyOf({ images: { blockedRegistries: ['x.io', 'docker.io'] } })
    expect(rules(checkText(text, { policy }))).toEqual(['image-unresolved', 'registry-denied'])
  })

  test('parameters may not multiply without end', () => {
    const text = template(`  serviceAccount: ${'${P}'.repeat(100)}`, `[{name: P, value: ${'a'.repeat(1 << 20)}}]`)
    expect(checkText(text).findings[0].message).toContain('limit of 64 MiB')
  })
})

test.each([
  ['a Helm action', `{{- if .Values.build }}\n${BAD}{{- end }}`, []],
  ['a Helm value', config('', '{{ .Values.name }}'), []],
])('%s is skipped and counted', (_, text, expected) => {
  const report = checkText(text)
  expect([rules(report), report.summary.skipped]).toEqual([expected, 1])
})

test("a Template's braces do not excuse a syntax error", () => {
  expect(rules(checkText(config('  a: ${{A}}: b')))).toEqual(['syntax'])
})

test.each([
  ['# buildgate-ignore unknown-field: kept for a tool\n  foo: 1', []],
  ['# buildgate-ignore unknown-field: one\n  # buildgate-ignore git-url: two\n  foo: 1', ['ignore-comment']],
  ['# buildgate-ignore unknown-field\n  foo: 1', ['unknown-field', 'ignore-comment']],
  ['# buildgate-ignore git-url: another rule\n  foo: 1', ['unknown-field', 'ignore-comment']],
  ['# buildgate-ignore unknown-field: one line only\n  foo: 1\n  bar: 1', ['unknown-field']],
  ['# buildgate-ignore run-policy: never an error\n  runPolicy: x', ['run-policy', 'ignore-comment']],
])('%j leaves %j', (spec, expected) => {
  for (const mode of ['enforce', 'warn'])
    expect(rules(checkText(config(`  ${spec}`), { policy: policyOf({ mode }) }))).toEqual(expected)
})

describe('folders', () => {
  const filesOf = (folder, list) => list.map(({ file }) => relative(folder, file))

  test('are walked once, for manifests only', async () => {
    const names = [
      'a.yaml',
      'b/größe.yml',
      'c.txt',
      '.git/d.yaml',
      'node_modules/e.yaml',
      'f/vendor/g.yaml',
      'f/h.gen.yaml',
    ]
    const folder = scratch({
      ...Object.fromEntries(names.map((name) => [name, BAD])),
      'broken.yaml': BAD.replace('}', ''),
      'tsconfig.json': '{ // note',
    })
    for (const [target, link] of [
      ['..', 'b/up'],
      ['loop.yaml', 'loop.yaml'],
      ['a.yaml', '0.yaml'],
    ])
      symlinkSync(target, join(folder, link))
    const report = await check([folder, join(folder, 'a.yaml')], { ignore: ['vendor', 'f/*.gen.yaml'] })
    expect([filesOf(folder, report.findings), filesOf(folder, report.skipped)]).toEqual([
      ['a.yaml', 'b/größe.yml', 'broken.yaml'],
      [],
    ])
    expect(rules(await check([join(folder, 'tsconfig.json')]))).toEqual(['syntax'])
  })

  test('a patch is skipped, also when it is named alone', async () => {
    const patch = 'apiVersion: build.openshift.io/v1\nkind: BuildConfig\nmetadata: {name: shop}'
    const folder = scratch({
      'kustomization.yaml': 'patches: [{path: p/a.yaml}]\npatchesStrategicMerge: [b.yaml]',
      'p/a.yaml': patch,
      'b.yaml': patch,
      'c.yaml': patch,
    })
    expect(filesOf(folder, (await check([folder])).findings)).toEqual(['c.yaml'])
    expect((await check([join(folder, 'p/a.yaml')])).summary).toMatchObject({ errors: 0, skipped: 1 })
  })

  test.each([
    [{ stringData: { other: 'x' } }, ['volume-item-key']],
    [{ data: { token: 'eA==' } }, []],
    [{ data: { other: 'eA==' }, metadata: { name: 'a', namespace: 'elsewhere' } }, []],
    [{ data: { other: 'eA==' }, type: 'kubernetes.io/service-account-token' }, []],
  ])('an item is looked up in a Secret of a later file: %j', async (secret, expected) => {
    const volume = secretVolume('a')
    volume.source.secret.items = [{ key: 'token', path: 'token' }]
    expect(
      rules(
        await check([
          scratch({ 'a.json': withVolumes(volume), 'z.json': { kind: 'Secret', metadata: { name: 'a' }, ...secret } }),
        ]),
      ),
    ).toEqual(expected)
  })

  test('a file over 64 MiB is refused unread, and the others are checked', async () => {
    const folder = scratch({ 'a.yaml': BAD, 'b.yaml': BAD })
    truncateSync(join(folder, 'a.yaml'), 64 * 1024 * 1024 + 1)
    expect((await check([folder])).findings.map(({ message }) => message)).toEqual([
      expect.stringContaining('limit of 64 MiB'),
      expect.stringContaining('run policy'),
    ])
  })
})

test.each([
  ['buildconfig', ['api-identity', 'run-policy']],
  ['BuildConfig ', ['api-identity', 'run-policy']],
  ['BuildConfigs', ['api-identity', 'run-policy']],
  ['BuildRequest', []],
  ['BuildLog', []],
])("the kind %j in the build API's group gives %j", (kind, rules) => {
  const { findings } = checkText(JSON.stringify(buildConfig({ runPolicy: 'x' }, { kind })))
  expect(findings.map(({ rule }) => rule)).toEqual(rules)
})

test('a syntax error points out a no-break space', () => {
  expect(checkText('apiVersion:\u00a0v1\nkind: BuildConfig\n').findings[0].message).toContain('no-break space')
})
