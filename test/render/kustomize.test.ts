import { once } from 'node:events'
import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { tool, toolsFolder } from '../../scripts/tools.js'
import { policyOf } from '../support/objects.js'
import { buildgate, scratch } from '../support/programs.js'
import { buildYaml, checked, indented, repository } from '../support/repositories.js'

beforeEach(() => void vi.stubEnv('PATH', `${toolsFolder()}:${process.env.PATH}`))
afterEach(() => void vi.unstubAllEnvs())

const patch = (spec) => `apiVersion: build.openshift.io/v1\nkind: BuildConfig\nmetadata: {name: shop}\nspec:\n${spec}`
const base = (build = buildYaml(), more = '') => ({
  'base/build.yaml': build,
  'base/kustomization.yaml': `resources: [build.yaml]\n${more}`,
})
const overlay = (name, more = '') => ({ [`${name}/kustomization.yaml`]: `resources: [../base]\n${more}` })
const operations = (lines) => `patches:\n- target: {kind: BuildConfig}\n  patch: |\n${indented(lines, 4)}`
const BAD = buildYaml('  runPolicy: Sometimes\n')
const CURE = { ...overlay('prod', 'patches: [{path: p.yaml}]'), 'prod/p.yaml': patch('  runPolicy: Serial') }
const withVolume = (name) =>
  buildYaml().replace(
    '{type: Docker}',
    `\n    dockerStrategy:\n      volumes:\n      - name: keys\n        source: {type: Secret, secret: {secretName: ${name}}}\n        mounts: [{destinationPath: /keys}]`,
  )

test('a fault in the base is said once, naming the overlays that keep it', async () => {
  const files = { ...base(BAD), ...overlay('dev', 'namePrefix: dev-'), ...overlay('test'), ...CURE }
  const { places, findings, summary } = await checked(files)
  expect([places, summary.builds]).toEqual([['base/build.yaml:10 run-policy'], 3])
  expect(findings[0].message).toMatch(/In the overlays \S*dev, \S*test\.$/)
})

test.each([['.'], ['base'], ['base/build.yaml'], ['prod/p.yaml']])(
  'a base that its overlay completes is not judged alone, given %s',
  async (path) => {
    const { summary } = await checked({ ...base(BAD), ...CURE }, { paths: [path] })
    expect(summary).toMatchObject({ builds: 1, skipped: 0, errors: 0 })
  },
)

test('only the overlays that were asked about, and not ignored, are judged', async () => {
  const root = repository({ ...base(BAD), ...overlay('dev'), ...CURE })
  expect((await checked(root, { paths: ['prod'] })).places).toEqual([])
  expect((await checked(root, { ignore: ['dev'] })).places).toEqual([])
  expect((await checked(root, { ignore: ['base'] })).places).toEqual([])
})

test.each([
  ['a merge patch', 'patchesStrategicMerge: [p.yaml]', patch('  runPolicy: x'), 'p.yaml:5 run-policy'],
  [
    'an inline merge patch',
    `patches:\n- patch: |\n${indented(patch('  runPolicy: x'), 4)}`,
    '',
    'kustomization.yaml:8 run-policy',
  ],
  [
    'an inline operation',
    operations('- op: add\n  path: /spec/runPolicy\n  value: x'),
    '',
    'kustomization.yaml:7 run-policy',
  ],
  [
    'an appended item',
    operations(
      '- {op: add, path: /spec/triggers, value: [{type: ConfigChange}]}\n- op: add\n  path: /spec/triggers/-\n  value:\n    type: ConfigChange\n    foo: 1',
    ),
    '',
    'kustomization.yaml:10 unknown-field',
  ],
  [
    'a removal',
    'patches: [{path: p.yaml, target: {kind: BuildConfig}}]',
    '- op: remove\n  path: /spec/source/git/uri',
    'p.yaml:2 git-url',
  ],
  ['the namespace', 'namespace: My_Shop', '', 'kustomization.yaml:2 object-name'],
  ['a prefix', 'namePrefix: Prod_', '', 'kustomization.yaml:2 object-name'],
])('a fault from %s is placed there', async (_, more, file, place) => {
  const { places } = await checked({ ...base(), ...overlay('prod', more), 'prod/p.yaml': file })
  expect(places.map((text) => text.replace('object-metadata', 'object-name'))).toEqual([`prod/${place}`])
})

test('each of two builds in one file gets its own line, and an ignore comment holds', async () => {
  const second = buildYaml('  runPolicy: x\n  # buildgate-ignore unknown-field: for a tool\n  foo: 1\n', 'shop-two')
  const { places } = await checked({ ...base(`${buildYaml()}---\n${second}`), ...overlay('prod', 'nameSuffix: -prod') })
  expect(places).toEqual(['base/build.yaml:20 run-policy'])
})

describe('a renamed Secret', () => {
  const generator = 'secretGenerator: [{name: keys, literals: [a=hunter2]}]\n'
  const reference =
    'nameReference: [{kind: Secret, fieldSpecs: [{kind: BuildConfig, path: spec/strategy/dockerStrategy/volumes/source/secret/secretName}]}]'

  test('is a finding, whose remedy works', async () => {
    const { places, findings } = await checked(base(withVolume('keys'), generator))
    expect(places).toEqual(['base/build.yaml:13 kustomize-rename'])
    expect(findings[0].message).toContain(reference)
    const cured = { ...base(withVolume('keys'), `${generator}configurations: [c.yaml]`), 'base/c.yaml': reference }
    expect((await checked(cured)).places).toEqual([])
  })

  test.each([
    ['a prefix', 'keys', 'namePrefix: a-', ['base/build.yaml:13 kustomize-rename']],
    ['no renaming', 'keys', '', []],
    ['a Secret from elsewhere', 'other', 'namePrefix: a-', []],
  ])('with %s', async (_, name, more, expected) => {
    const files = base(withVolume(name), `${generator}generatorOptions: {disableNameSuffixHash: true}`)
    expect((await checked({ ...files, ...overlay('prod', more) })).places).toEqual(expected)
  })
})

test("a build sees its own overlay's Secret and Namespace", async () => {
  const generated = (key) =>
    `secretGenerator: [{name: keys, literals: [${key}=1], options: {disableNameSuffixHash: true}}]`
  const build = withVolume('keys, items: [{key: token, path: token}]')
  const { findings } = await checked({
    ...base(build),
    ...overlay('dev', generated('token')),
    ...overlay('prod', generated('other')),
  })
  expect(findings).toMatchObject([{ rule: 'volume-item-key', message: expect.stringMatching(/overlay \S*prod\.$/) }])

  const policy = policyOf({ namespaces: [{ selector: { matchLabels: { tier: 'sandbox' } }, mode: 'warn' }] })
  const files = {
    ...base(BAD),
    'dev/kustomization.yaml': 'resources: [../base, ns.yaml]\nnamespace: dev',
    'dev/ns.yaml': 'apiVersion: v1\nkind: Namespace\nmetadata: {name: dev, labels: {tier: sandbox}}',
  }
  expect((await checked(files, { policy })).summary).toMatchObject({ errors: 0, warnings: 1 })
})

test.each(['kubectl', 'oc'])('%s serves where there is no kustomize', async (name) => {
  const folder = scratch()
  symlinkSync(tool(name), join(folder, name))
  vi.stubEnv('PATH', folder)
  expect((await checked({ ...base(BAD), ...CURE })).summary).toMatchObject({ builds: 1, skipped: 0, errors: 0 })
})

test('a failure is explained with no literal of a Secret, and gives no error that a patch might have cured', async () => {
  const files = { ...base(BAD, 'secretGenerator: [{name: keys, literals: [hunter2]}]'), ...CURE }
  const { places, skips } = await checked(files)
  expect([places, skips]).toEqual([
    [],
    [expect.stringMatching(/^prod\/kustomization.yaml: not rendered: kustomize failed/)],
  ])
  expect(skips[0]).not.toContain('hunter2')
})

test('nothing is fetched, and nothing is written', async () => {
  let calls = 0
  const server = createServer((_, reply) => reply.end(String(calls++))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}/a.yaml`
  const plugin = `{apiVersion: builtin, kind: PatchTransformer, metadata: {name: a}, path: "${url}"}`
  const ways = [
    `components: ["${url}"]`,
    `Bases: ["${url}"]`,
    `patches: [{path: "${url}"}]`,
    `patchesStrategicMerge: ["${url}"]`,
    `replacements: [{path: "${url}"}]`,
    `configurations: ["${url}"]`,
    `crds: ["${url}"]`,
    `openapi: {path: "${url}"}`,
    `configMapGenerator: [{name: a, files: ["k=${url}"]}]`,
    `secretGenerator: [{name: a, envs: ["${url}"]}]`,
    `transformers: ["${url}"]`,
    `transformers: ['${plugin}']`,
    'transformers: [../plugin.yaml]',
    `helmCharts: [{name: a, repo: "${url}"}]`,
  ]
  const root = repository(
    Object.assign(base(), { 'plugin.yaml': plugin }, ...ways.map((way, index) => overlay(`o${index}`, way))),
  )
  const before = readdirSync(root, { recursive: true })
  const { summary } = await checked(root).finally(() => server.close())
  expect([calls, summary.builds, summary.errors]).toEqual([0, 0, 0])
  expect(readdirSync(root, { recursive: true })).toEqual(before)
})

test('a baseline of the whole repository holds for one overlay and for the base', () => {
  const files = {
    ...base(BAD),
    ...overlay('dev', 'namePrefix: dev-'),
    ...overlay('prod', 'namePrefix: prod-\nnamespace: prod'),
  }
  const cwd = repository(files)
  buildgate(['check', '--write-baseline=b.json'], { cwd })
  for (const path of ['prod', 'base']) {
    const {
      findings,
      stale = [],
      summary,
    } = JSON.parse(buildgate(['check', path, '--baseline=b.json', '--format=json'], { cwd }).stdout)
    expect([findings, stale, summary.baselined]).toEqual([[], [], 1])
  }
})

test('--fix repairs a base, unless a patch depends on it', () => {
  const old = (text) => text.replace('build.openshift.io/v1', 'v1')
  const fixed = (files) => {
    const cwd = repository({ ...base(old(buildYaml())), ...overlay('dev'), ...files })
    buildgate(['check', '--fix'], { cwd })
    return readFileSync(join(cwd, 'base/build.yaml'), 'utf8')
  }
  expect(fixed({})).toBe(buildYaml())
  expect(fixed({ ...CURE, 'prod/p.yaml': old(CURE['prod/p.yaml']) })).toBe(old(buildYaml()))
})

test('a folder with a colon in its name is no remote base', async () => {
  const files = { 'roles/a:b/build.yaml': BAD, 'roles/a:b/kustomization.yaml': 'resources: [build.yaml]' }
  const { places, skips } = await checked({ ...files, 'prod/kustomization.yaml': 'resources: ["../roles/a:b"]' })
  expect([places, skips]).toEqual([['roles/a:b/build.yaml:10 run-policy'], []])
})

describe('an extra kustomization hides no build', () => {
  const SPOILT = { ...base(), ...overlay('prod', operations('- {op: add, path: /spec/runPolicy, value: x}')) }
  const DELETE = `patches:\n- patch: |\n${indented(patch('').replace('spec:', '$patch: delete'), 4)}`
  const [IN_BASE, IN_PROD] = ['base/build.yaml:10 run-policy', 'prod/kustomization.yaml:5 run-policy']
  const x = (text) => ({ 'x/kustomization.yaml': text })
  const LOCAL = 'commonAnnotations: {config.kubernetes.io/local-config: "true"}'
  const forged = '- {op: add, path: /metadata/annotations, value: {config.kubernetes.io/origin: "path: /absent"}}'
  test.each([
    [
      'by a cycle',
      { ...SPOILT, ...x('resources: [../prod, ../y]'), 'y/kustomization.yaml': 'resources: [../x]' },
      IN_PROD,
    ],
    ['by failing', { ...SPOILT, ...x('resources: [../prod, absent.yaml]') }, IN_PROD],
    ['by deleting it from an overlay', { ...SPOILT, ...x(`resources: [../prod]\n${DELETE}`) }, IN_PROD],
    ['by deleting it from a base', { ...base(BAD), ...overlay('x', DELETE) }, IN_BASE],
    ['by marking it as local', base(BAD, LOCAL), IN_BASE],
    ['by forging its origin', base(BAD, operations(forged)), IN_BASE],
    ['by naming it as a patch', { 'base/build.yaml': BAD, ...x('patches: [{path: ../base/build.yaml}]') }, IN_BASE],
    [
      'by naming it as a patch that selects nothing',
      {
        ...base(BAD),
        'base/a.yaml': buildYaml(),
        'base/kustomization.yaml': 'resources: [a.yaml]\npatches: [{path: build.yaml, target: {labelSelector: a=b}}]',
      },
      IN_BASE,
    ],
    [
      'by making it from another kind',
      base(
        BAD.replace('BuildConfig', 'Thing').replace('build.openshift.io', 'a.example'),
        'patches: [{target: {name: shop}, patch: "- {op: add, path: /kind, value: BuildConfig}\\n- {op: add, path: /apiVersion, value: build.openshift.io/v1}"}]',
      ),
      expect.stringContaining('run-policy'),
    ],
  ])('%s', async (_, files, place) => expect((await checked(files)).places).toEqual([place]))

  test('nor does a kustomization that is a link', async () => {
    const { 'prod/kustomization.yaml': text, ...files } = SPOILT
    const root = repository({ ...files, 'prod/k.txt': text })
    symlinkSync('k.txt', join(root, 'prod/kustomization.yaml'))
    expect((await checked(root)).findings).toMatchObject([{ rule: 'run-policy' }])
  })

  test('and a base that one overlay deletes and another completes is sound', async () => {
    const { summary } = await checked({ ...base(BAD), ...CURE, ...overlay('x', DELETE) })
    expect(summary).toMatchObject({ builds: 1, skipped: 0, errors: 0 })
  })
})
