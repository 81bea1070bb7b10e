// What is read with no other program: placeholders, Ansible, Jinja, pods, and builds under a wrong name.
import { describe, expect, test } from 'vitest'
import { buildConfig, labelledPod, policyOf, secretVolume } from '../support/objects.js'
import { checkText } from '../support/programs.js'
import { buildYaml, checked, indented } from '../support/repositories.js'

const rules = ({ findings }) => findings.map(({ rule }) => rule)
const FAULT = '  runPolicy: x\n'
const withAccount = (text) => buildYaml(`  serviceAccount: ${text}\n`)

describe('placeholders', () => {
  const NAMED = [
    '${X}',
    '$X',
    '$(X)',
    '__X__',
    '@X@',
    '<X>',
    '{{ X }}',
    '"{{X}}"',
    '#{X}#',
    'X_PLACEHOLDER',
    '{X}',
    'a-{X}',
    '<%= X %>',
    '<< X >>',
    '((X))',
    '"[[ X ]]"',
    'a-${X}-b',
  ]
  test.each([
    ...NAMED,
    '${X:-a}',
    '${a.b}',
    '<your account>',
    'REPLACE_ME',
    'CHANGEME',
    'YOUR_ACCOUNT',
    '%ACCOUNT%',
    '##ACCOUNT##',
    '"[ACCOUNT]"',
    '_ACCOUNT_',
  ])('%s is unknown, and a fault beside it is found', (mark) => {
    const report = checkText(withAccount(mark.startsWith('#') ? `"${mark}"` : mark) + FAULT)
    expect([rules(report), report.summary.skipped]).toEqual([['run-policy'], 0])
  })

  test.each(NAMED)('-p fills %s', (mark) => {
    const text = withAccount(mark.startsWith('#') ? `"${mark}"` : mark)
    const filled = (value) => checkText(text, { parameters: new Map([['X', value]]) })
    expect([rules(filled('Bad')), rules(filled('good')), filled('good').notes]).toEqual([['service-account'], [], []])
  })

  test.each(['Shop', 'MY_ACCOUNT', 'TODOS', 'a@b', '$HOME', '${HOME}', 'a_b', '_ACCOUNT', '(a)'])(
    '%s is none',
    (text) => {
      expect(rules(checkText(withAccount(text)))).toEqual(['service-account'])
    },
  )

  test('what fills a bare one may be a number', () => {
    const filled = (mark) =>
      checkText(buildYaml(`  completionDeadlineSeconds: ${mark}`), { parameters: new Map([['X', '5']]) })
    expect([rules(filled('${X}')), rules(filled('"${X}"'))]).toEqual([[], ['field-type']])
  })

  test.each(['  nodeSelector: {a: ${X}}', '  nodeSelector:\n    __X__: a'])('%j is read', (spec) => {
    expect(rules(checkText(buildYaml(`${FAULT}${spec}`)))).toEqual(['run-policy'])
  })

  test('a file with the statements of ERB or EJS is skipped', () => {
    const { findings, summary } = checkText(buildYaml('<% if a %>\n  runPolicy: Serial\n<% end %>'))
    expect([findings, summary.skipped]).toEqual([[], 1])
  })

  test('one does not excuse a syntax error', () => {
    expect(rules(checkText(buildYaml('  a: ${X}: b')))).toEqual(['syntax'])
  })
})

describe('an undeclared parameter', () => {
  const inTemplate = (spec, options = {}) =>
    checkText(
      JSON.stringify({ kind: 'Template', parameters: [{ name: 'GIT_REF' }], objects: [buildConfig(spec)] }),
      options,
    )
  const source = { git: { uri: 'https://example.com/a.git', ref: '${GIT_RFE}' } }

  test('is a warning with a suggestion, unless -p fills it', () => {
    expect(inTemplate({ source }).findings).toMatchObject([
      {
        rule: 'template-parameter',
        field: 'spec.source.git.ref',
        message: expect.stringContaining('Did you mean "GIT_REF"?'),
      },
    ])
    expect(rules(inTemplate({ source }, { parameters: new Map([['GIT_RFE', 'a']]) }))).toEqual([])
  })

  test('is one error where the field cannot hold it', () => {
    expect(inTemplate({ serviceAccount: '${X}' }).findings).toMatchObject([
      { severity: 'error', message: expect.stringContaining('declares no parameter "X"') },
    ])
  })

  test.each([
    [{ source: { dockerfile: 'FROM a\nRUN echo ${X}' } }],
    [{ postCommit: { script: 'echo ${X}' } }],
    [{ strategy: { dockerStrategy: { env: [{ name: 'A', value: '${X}' }] } } }],
    [{ source: {}, strategy: { jenkinsPipelineStrategy: { jenkinsfile: 'echo "${X}"' } } }],
  ])("is the user's own language in %j", (spec) => expect(rules(inTemplate(spec))).not.toContain('template-parameter'))
})

test.each([
  [{ kind: undefined }, 1],
  [{ apiVersion: undefined }, 1],
  [{ kind: 'bc' }, 1],
  [{ kind: 'BuildConfg', apiVersion: 'v1' }, 1],
  [{ apiVersion: 'apps/v1' }, 1],
  [{ apiVersion: 'image.openshift.io/v1' }, 1],
  [{ apiVersion: 'build.openshfit.io/v1', kind: 'Build' }, 1],
  [{ apiVersion: undefined, kind: undefined }, 0],
  [{ apiVersion: 'ci.example.com/v1', spec: { steps: [] } }, 0],
  [{ apiVersion: 'config.openshift.io/v1', kind: 'Build', spec: { buildDefaults: {} } }, 0],
  [{ apiVersion: 'example.com/v1', kind: 'App' }, 0],
  [{ apiVersion: 'v1', kind: 'DeploymentConfig', spec: { strategy: { type: 'Custom' } } }, 0],
  [{ apiVersion: undefined, metadata: undefined, kind: 'Build', spec: {} }, 0],
])('a build with %o counts as %i', async (fields, count) => {
  const { summary } = await checked({ 'a.json': { ...buildConfig(), ...fields } })
  expect([summary.builds, summary.errors]).toEqual([count, count])
})

describe('Ansible', () => {
  const task = (definition, more = '') => `- k8s:\n${more}    definition:${definition}`
  const inPlace = `\n${indented(buildYaml(FAULT), 6)}`
  const bare = inPlace.replace(/.*apiVersion.*\n.*\n.*\n.*\n/, '')
  test.each([
    ['a map', task(inPlace), ['a.yml:12 run-policy']],
    ['a list', task(`\n    -${inPlace}`), ['a.yml:13 run-policy']],
    ['a text', task(` |${inPlace}`), ['a.yml:12 run-policy']],
    ['a text with expressions', task(` |${inPlace.replace('shop', '{{ app }}')}`), ['a.yml:2 run-policy']],
    [
      "the module's arguments",
      task(bare, '    kind: BuildConfig\n    api_version: build.openshift.io/v1\n    name: a\n'),
      ['a.yml:11 run-policy'],
    ],
    ['a rescue', `- hosts: a\n  handlers:\n  - rescue:\n${indented(task(inPlace), 4)}`, ['a.yml:15 run-policy']],
    ['a deletion', task(inPlace, '    state: absent\n'), []],
    ['a patch', task(inPlace.replace(/.*strategy.*\n/, '')), []],
    ['a look-up', task(inPlace).replace('k8s', 'k8s_info'), []],
  ])('%s', async (_, text, places) => expect((await checked({ 'a.yml': text })).places).toEqual(places))
})

describe('Jinja', () => {
  const source = '    sourceStrategy: {from: {kind: DockerImage, name: a}}\n'
  const strategies = (text) => buildYaml().replace(' {type: Docker}\n', `\n${text}`)
  test.each([
    ['filters', withAccount('{{ a | default("b: c") }}')],
    ['comments and inline statements', `{# a\nb #}\n${withAccount('{% if a %}A{% else %}B{% endif %}')}`],
    ['a loop of objects', `{% for a in b %}\n---\n${buildYaml()}{% endfor %}\n`],
    ['branches', strategies(`{% if a %}\n    dockerStrategy: {}\n{% else %}\n${source}{% endif %}\n`)],
    [
      'conditions that exclude each other',
      strategies(`{% if a %}\n    dockerStrategy: {}\n{% endif %}\n{% if b %}\n${source}{% endif %}\n`),
    ],
  ])('with %s only the certain fault is reported', async (_, text) => {
    const { findings, summary } = await checked({ 'a.yaml.j2': text.replace('spec:\n', `spec:\n${FAULT}`) })
    expect([findings.map(({ rule }) => rule), summary.builds]).toEqual([['run-policy'], 1])
  })

  test('what cannot be read is skipped, if it may hold a build', async () => {
    const files = {
      'a.j2': buildYaml('{% include "b" %}\n'),
      'b.j2': buildYaml('{{ rest }}\n'),
      'c.conf.j2': 'a: b: {{ c }}',
    }
    expect((await checked(files)).summary).toMatchObject({ builds: 0, skipped: 2, errors: 0 })
  })
})

describe('labelled pods', () => {
  const workload = (kind, volumes) => {
    const { metadata, spec } = labelledPod(volumes)
    return { kind, metadata: { name: 'ci' }, spec: { template: { metadata: { ...metadata, name: undefined }, spec } } }
  }
  test.each(['Job', 'Deployment', 'StatefulSet', 'DaemonSet', 'DeploymentConfig'])('in a %s', (kind) => {
    expect(checkText(JSON.stringify(workload(kind, [secretVolume('a')]))).findings).toEqual([])
    expect(checkText(JSON.stringify(workload(kind, [secretVolume('a', 'a', 'relative')]))).findings).toMatchObject([
      {
        kind,
        name: 'ci',
        rule: 'destination-path',
        field: expect.stringMatching(/^spec\.template\.metadata\.annotations/),
      },
    ])
  })

  test('a finding points into the annotation, where placeholders are unknown too', async () => {
    const text = `kind: Pod
metadata:
  labels: {buildgate.dev/build: "true"}
  annotations:
    buildgate.dev/volumes: |
      - name: a
        source: {type: Secret, secret: {secretName: __NAME__}}
        mounts:
          - destinationPath: relative
spec: {containers: [{name: a}]}`
    expect((await checked({ 'a.yaml': text })).places).toEqual(['a.yaml:9 destination-path'])
  })
})

test.each([
  ['a block', '|\n      FROM a\n\n      CPOY a b\n', 10, 7],
  ['a quoted text', '"FROM a\\nRUN \\"\\u00e9\\"\\nCPOY a b"\n', 7, 42],
])('a finding in an inline Dockerfile points into %s', (_, dockerfile, line, column) => {
  const text = buildYaml().replace(/git:\n.*\n/, `dockerfile: ${dockerfile}`)
  expect(checkText(text).findings).toMatchObject([{ line, column }])
})

test('a fault in a Dockerfile that two builds share is said once, with no secret in its excerpt', async () => {
  const files = { 'a.yaml': buildYaml(), 'b.yaml': buildYaml('', 'b'), Dockerfile: 'FROM a\nENV A=hunter2 B\n' }
  const { root } = await checked(files)
  const { findings, places } = await checked(root, { sourceRoot: root, excerpts: true })
  expect(places).toEqual([expect.stringMatching(/^Dockerfile:2 /)])
  expect(JSON.stringify(findings)).not.toContain('hunter2')
})

test.each([`  runPolicy: x # token=hunter2`, '  postCommit: {script: "curl --token hunter2", command: [a]}'])(
  'the excerpt of %j hides the secret',
  (spec) => {
    const [{ excerpt }] = checkText(buildYaml(spec), { excerpts: true }).findings
    expect(excerpt.text).toMatch(/\*{7}/)
  },
)

test('a Namespace in any file gives its labels, and a missing one is named', async () => {
  const policy = policyOf({ namespaces: [{ selector: { matchLabels: { tier: 'sandbox' } }, mode: 'warn' }] })
  const namespace = { kind: 'Namespace', metadata: { name: 'dev', labels: { tier: 'sandbox' } } }
  const options = { policy, namespace: 'dev' }
  expect((await checked({ 'a.yaml': buildYaml(FAULT), 'z.json': namespace }, options)).summary.errors).toBe(0)
  const { summary, notes } = await checked({ 'a.yaml': buildYaml(FAULT) }, options)
  expect([summary.errors, notes]).toEqual([1, [expect.stringContaining('no file holds the Namespace: dev')]])
})

test("a misspelt id in an ignore comment gets a suggestion, and a house rule's is known", () => {
  const policy = policyOf({ houseRules: [{ id: 'our-own', expression: 'true', message: 'No.' }] })
  const { findings } = checkText(buildYaml('  # buildgate-ignore our-own, unknown-feild: a\n  foo: 1'), { policy })
  expect(findings).toMatchObject([
    { rule: 'unknown-field' },
    { rule: 'ignore-comment', message: expect.stringContaining('has no our-own warning') },
    { rule: 'ignore-comment', line: 10, column: 31, message: expect.stringContaining('Did you mean unknown-field?') },
  ])
})
