import { once } from 'node:events'
import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { tool, toolsFolder } from '../../scripts/tools.js'
import { must, scratch } from '../support/programs.js'
import { buildYaml, checked, repository } from '../support/repositories.js'

beforeEach(() => void vi.stubEnv('PATH', `${toolsFolder()}:${process.env.PATH}`))
afterEach(() => void vi.unstubAllEnvs())

const chart = (template, values = '', { name = 'shop', folder = name, more = '' } = {}) => ({
  [`${folder}/Chart.yaml`]: `apiVersion: v2\nname: ${name}\nversion: 1.0.0\n${more}`,
  [`${folder}/values.yaml`]: values,
  [`${folder}/templates/build.yaml`]: template,
})
const withUri = (uri, spec = '') => buildYaml(spec).replace(/uri: .*/, uri)
const POLICY = buildYaml('  runPolicy: {{ .Values.policy }}\n')
const FAULT = '  serviceAccount: Bad\n'

test('a finding names the line of the template, past conditions and loops', async () => {
  const spec = `  {{- if .Values.never }}
  nodeSelector: {a: b}
  {{- end }}
  triggers:
  {{- range .Values.triggers }}
  - type: ConfigChange
    {{ . }}: 1
  {{- end }}
  runPolicy: {{ .Values.policy }}
  resources:
    {{- toYaml .Values.resources | nindent 4 }}
---
${buildYaml(FAULT, 'two')}`
  const { places } = await checked(chart(buildYaml(spec), 'policy: x\ntriggers: [a]\nresources: {limits: {cpu: x}}'))
  expect(places.map((place) => place.replace('shop/templates/build.yaml:', ''))).toEqual([
    '15 unknown-field',
    '18 run-policy',
    '19 quantity',
    '31 service-account',
  ])
})

test('--values files apply in order, whatever their names', async () => {
  const root = repository({
    ...chart(POLICY, 'policy: Serial'),
    'a,"b.yaml': 'policy: x',
    'c.yaml': 'policy: Parallel',
  })
  const errors = async (...names) =>
    (await checked(root, { values: names.map((name) => join(root, name)) })).summary.errors
  expect([await errors('a,"b.yaml'), await errors('a,"b.yaml', 'c.yaml')]).toEqual([1, 0])
})

test.each([
  ['an empty value', 'uri: {{ .Values.git.uri | quote }}', 'git: {uri: ""}'],
  ['a value that values.yaml lacks', 'uri: {{ .Values.git.uri }}', ''],
  ['a required value', 'uri: {{ required "set it, or else" .Values.uri }}', 'uri:'],
  ['a part of a value', 'uri: {{ .Values.scheme }}://{{ .Values.host }}/a.git', 'scheme: ""'],
  ['a value under with', '{{- with .Values.git }}\n      uri: {{ .uri }}\n      {{- end }}', 'git: {uri: "", ref: a}'],
  ['a map from the values', '{{- toYaml .Values.git | nindent 6 }}', 'git: {uri: ""}'],
  [
    'a value that is a switch too',
    'ref: a\n      {{- if .Values.uri }}\n      uri: {{ .Values.uri }}\n      {{- end }}',
    'uri: ""',
  ],
  [
    'a value that the chart insists on',
    'uri: {{ if not .Values.uri }}{{ fail "set it" }}{{ end }}{{ .Values.uri }}',
    'uri: ""',
  ],
])('%s is unknown, and a fault beside it is found', async (_, uri, values) => {
  const { findings, summary } = await checked(chart(withUri(uri, FAULT), values))
  expect([findings.map(({ rule }) => rule), summary.builds, summary.skipped]).toEqual([['service-account'], 1, 0])
})

test('a blank that the template itself writes is wrong', async () => {
  expect((await checked(chart(withUri('uri: ""', '  # {{ .Release.Name }}')))).places).toEqual([
    'shop/templates/build.yaml:8 git-url',
  ])
})

test('a chart may ask for the kind, and for a recent Kubernetes', async () => {
  const template = `{{- if .Capabilities.APIVersions.Has "build.openshift.io/v1/BuildConfig" }}\n${buildYaml()}{{- end }}`
  expect((await checked(chart(template, '', { more: 'kubeVersion: ">=1.28.0-0"' }))).summary).toMatchObject({
    builds: 1,
    skipped: 0,
  })
})

const guarded = (condition) => `{{- if ${condition} }}\n${buildYaml(FAULT)}{{- end }}`

test.each([
  ['a false value', guarded('.Values.build.enabled'), 'build: {enabled: false}'],
  ['two conditions', guarded('and (not .Values.off) (eq .Values.mode "build")'), '{"off": true, mode: image}'],
  ['an absent value', guarded('.Values.uri'), ''],
  ['an else', guarded('.Values.image }}{{ else'), 'image: true'],
])('a build that %s switches off is judged', async (_, template, values) => {
  const { places, skips, notes } = await checked(chart(template, values))
  expect([places, skips]).toEqual([['shop/templates/build.yaml:11 service-account'], []])
  expect(notes).toContainEqual(expect.stringContaining('as if switched on'))
})

test('a build in a dependency that its condition switches off is judged', async () => {
  const more = 'dependencies: [{name: inner, version: 1.0.0, repository: "file://../inner", condition: inner.enabled}]'
  const files = { ...chart('', 'inner: {enabled: false}', { more }), ...chart(POLICY, 'policy: x', { name: 'inner' }) }
  expect((await checked(files)).places).toEqual(['inner/templates/build.yaml:10 run-policy'])
})

test('a build that no value switches on is said to be unchecked', async () => {
  const { skips } = await checked(chart(guarded('.Release.IsUpgrade')))
  expect(skips).toEqual([expect.stringMatching(/^shop\/templates\/build.yaml: Helm renders nothing/)])
})

test('a manifest that Helm passes over is judged as written', async () => {
  const files = {
    ...chart(buildYaml(FAULT)),
    'shop/.helmignore': 'build.yaml',
    'shop/templates/_a.yaml': buildYaml(FAULT),
  }
  expect((await checked(files)).places).toEqual(
    ['_a', 'build'].map((name) => `shop/templates/${name}.yaml:10 service-account`),
  )
})

test('a build is judged without a missing library, and without another template that fails', async () => {
  const more = 'dependencies: [{name: common, version: 2.x, repository: "oci://registry.example.com/charts"}]'
  const { places, skips } = await checked({
    ...chart(buildYaml(FAULT, '{{ include "common.names.fullname" . }}'), '', { more }),
    'shop/templates/other.yaml': '{{ fail "no" }}',
  })
  expect([places, skips]).toEqual([['shop/templates/build.yaml:10 service-account'], []])
})

test.each([
  ['a default', 'ref: {{ .Values.ref | default "main" }}', '', 'copy-source-missing'],
  ['a condition', '{{ if .Values.ref }}ref: {{ .Values.ref }}{{ end }}', '', 'copy-source-missing'],
  ['nothing', 'ref: {{ .Values.ref }}', '', 'copy-source-missing'],
  ['a wrong default', 'ref: main', '  runPolicy: {{ .Values.ref | default "x" }}', 'run-policy'],
])('a blank value with %s finds what rendering by hand finds', async (_, ref, spec, rule) => {
  const uri = 'https://git.example.com/team/shop.git'
  const cwd = scratch({
    ...chart(withUri(`uri: ${uri}\n      ${ref}`, spec), 'ref: ""'),
    Dockerfile: 'FROM a.example/b:1\nCOPY c /',
  })
  must('git', ['init', '-qb', 'main'], { cwd })
  must('git', ['remote', 'add', 'origin', uri], { cwd })
  const rulesIn = async (path) => (await checked(cwd, { paths: [path] })).findings.map((finding) => finding.rule).sort()
  const ours = await rulesIn('shop')
  writeFileSync(join(cwd, 'by-hand.yaml'), must(tool('helm'), ['template', 'shop'], { cwd }))
  expect(ours).toEqual(await rulesIn('by-hand.yaml'))
  expect(ours).toContain(rule)
})

test("a chart at the repository's root cannot read .git", async () => {
  const files = {
    ...chart(buildYaml('  runPolicy: x{{ .Files.Get ".git/token" }}'), '', { folder: '.' }),
    '.git/token': 'hunter2',
  }
  expect((await checked(files)).findings).toMatchObject([{ message: expect.stringContaining('"x"') }])
})

test.each([
  ['unpacked', 'shop/charts/inner', '', 'shop/charts/inner/templates/build.yaml:10'],
  ['beside it', 'inner', ', repository: "file://../inner"', 'inner/templates/build.yaml:10'],
])("a dependency %s is rendered once, with its parent's values", async (_, folder, where, place) => {
  const more = `dependencies: [{name: inner, version: 1.0.0, alias: app${where}}]`
  const root = repository({
    ...chart('', 'app: {policy: x}', { more }),
    ...chart(POLICY, 'policy: Serial', { name: 'inner', folder }),
  })
  const before = readdirSync(root, { recursive: true })
  const { places, summary } = await checked(root)
  expect([places, summary.builds]).toEqual([[`${place} run-policy`], 1])
  expect(readdirSync(root, { recursive: true })).toEqual(before)
})

test('a build in a packed dependency is found', async () => {
  const root = repository(chart('', 'inner: {policy: x}'))
  must(tool('helm'), [
    'package',
    join(scratch(chart(POLICY, '', { name: 'inner' })), 'inner'),
    '-d',
    join(root, 'shop/charts'),
  ])
  expect((await checked(root)).places).toEqual(['shop/Chart.yaml:1 run-policy'])
})

test('neither a missing dependency nor a schema is fetched', async () => {
  let calls = 0
  const server = createServer((_, reply) => reply.end(String(calls++))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  const { notes, summary, root } = await checked({
    ...chart(POLICY, 'policy: Serial', {
      name: 'a',
      more: `dependencies: [{name: db, version: 1.0.0, repository: "${url}"}]`,
    }),
    ...chart(POLICY, 'policy: Serial', { name: 'b' }),
    'b/values.schema.json': { $ref: `${url}/schema.json` },
  }).finally(() => server.close())
  expect([calls, summary.builds, existsSync(join(root, 'a/charts'))]).toEqual([0, 2, false])
  expect(notes).toEqual([expect.stringContaining('was rendered without "db"')])
})

test('a chart cannot read a file outside the repository through a link', async () => {
  const root = repository(chart(buildYaml('  runPolicy: {{ .Files.Get "link" }}')))
  symlinkSync(join(scratch({ file: 'hunter2' }), 'file'), join(root, 'shop/link'))
  const { places, skips } = await checked(root)
  expect([places, skips]).toEqual([[], [expect.stringContaining('leads out of the repository')]])
})

test.each(['beside it', 'packed'])('a value that a library chart %s requires is unknown', async (where) => {
  const build = withUri('uri: {{ required "Give a URL" .Values.git.uri }}', FAULT)
  const library = {
    'common/Chart.yaml': 'apiVersion: v2\nname: common\nversion: 1.0.0\ntype: library\n',
    'common/templates/_build.yaml': `{{- define "common.build" }}\n${build}{{- end }}`,
  }
  const more = 'dependencies: [{name: common, version: 1.0.0, repository: "file://../common"}]'
  const files = chart('{{- include "common.build" . }}', 'git: {ref: main}', { more })
  const root = repository(where === 'packed' ? files : { ...files, ...library })
  if (where === 'packed')
    must(tool('helm'), ['package', join(scratch(library), 'common'), '-d', join(root, 'shop/charts')])
  const { places, skips } = await checked(root)
  expect([places, skips]).toEqual([['shop/templates/build.yaml:1 service-account'], []])
})

test('a failed template is skipped with the cause', async () => {
  const { skips } = await checked(chart(`${buildYaml()}# {{ index .Values.list 3 }}`, 'list: [a]'))
  expect(skips).toEqual([expect.stringMatching(/build.yaml:\d+:\d+: executing .* out of range/)])
})
