import { readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { SaxesParser } from 'saxes'
import { describe, expect, test } from 'vitest'
import { loadPolicy } from '../../src/repository/load-policy.js'
import { runPolicyTests } from '../../src/repository/policy-tests.js'
import { inlineBuild, labelledPod, policyFile, secretVolume, withVolumes } from '../support/objects.js'
import { buildgate, run, scratch } from '../support/programs.js'

const POLICY = `apiVersion: buildgate.dev/v1
kind: Policy
volumes:
  deniedSecrets: ["prod-*"]
  defaults:
    - ${JSON.stringify(secretVolume('corp'))}
    - ${JSON.stringify(secretVolume('certs'))}
images: {sourcePolicy: source.json}
namespaces:
  - {match: ["legacy-*"], mode: audit}
  - {selector: {matchLabels: {tier: dev}}, mode: warn}
exemptions:
  - {rule: "*", namespace: demo, name: shop, reason: old, expires: 2020-01-01}
  - {rule: image-denied, namespace: demo, name: "sh*", reason: moving, expires: 2999-01-01}
houseRules:
  - {id: no-custom, expression: 'build.strategy != "Custom"', message: Use Docker.}
`
const SOURCE = `{"rules": [
  {"action": "ALLOW", "selector": {"identifier": "docker-image://x.io/*"}},
  {"action": "DENY", "selector": {"identifier": "docker-image://*"}}
]}`
const repository = (files) => scratch({ 'buildgate.yaml': POLICY, 'source.json': SOURCE, ...files })
const testFile = (cases, more = {}) => ({ apiVersion: 'buildgate.dev/v1', kind: 'PolicyTest', ...more, cases })
const object = withVolumes(secretVolume('prod-db'))

describe('policy test', () => {
  const faults = async (file) => {
    const folder = repository({ 'a.test.json': file, 'b.json': object })
    const policy = (named) => loadPolicy(named ?? `${folder}/buildgate.yaml`).policy
    return (await runPolicyTests([folder], policy, Date.now())).flatMap((result) => result.faults)
  }

  test('passes on the examples, with no warning', () => {
    const policies = ['house-rules', 'policies'].flatMap((folder) => readdirSync(`examples/${folder}`))
    expect(policies.filter((name) => !name.includes('.test.'))).toHaveLength(19)
    expect(buildgate(['policy', 'test', 'examples'])).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringMatching(/in 20 files: \d+ passed, 0 failed/),
    })
  })

  test.each([
    [{ object, expect: 'deny', rules: ['secret-denied'] }, []],
    [{ file: 'b.json', expect: 'admit' }, ['expected admit, and got deny']],
    [{ object, rules: ['no-custom'] }, ['expected a finding of no-custom', 'expected no finding of secret-denied']],
    [{ object, namespace: 'legacy-a', expect: 'allow' }, []],
    [{ object, namespaceLabels: { tier: 'dev' }, expect: 'warn' }, []],
    [{ object, oldObject: object, expect: 'admit' }, []],
    [{ object, defaults: ['corp', 'ca'] }, ['expected a default volume ca', 'expected no default volume certs']],
    [{ object: labelledPod([]), defaults: ['corp', 'certs'] }, []],
    [{ object, namespaceObject: { metadata: { labels: { tier: 'dev' } } }, expect: 'warn' }, []],
    [{ object, namespaceObject: { metadata: { name: 'legacy-a' } }, expect: 'allow' }, []],
    [{ object, date: '2020-01-01', rules: [] }, []],
    [{ object: labelledPod([secretVolume('a')]), expect: 'allow' }, []],
    [{ object: labelledPod([secretVolume('prod-db')]), rules: ['secret-denied'] }, []],
  ])('judges a case (%#)', async (testCase, expected) => expect(await faults(testFile([testCase]))).toEqual(expected))

  test.each([
    [testFile([]), /cases: needs at least one case/],
    [testFile([{ object }]), /a.test.json:5:5: cases\[0\]: expects nothing/],
    [testFile([{ object, expected: 'deny' }]), /did you mean expect\?/],
    [testFile([{ object, expect: 'alow' }]), /did you mean allow\?/],
    [testFile([{ object, rules: ['no-custon'] }]), /did you mean no-custom\?/],
    [testFile([{ object, rules: 'no-custom' }]), /must be a list/],
    [testFile([{ object, expect: 'deny', request: { user: 'a' } }]), /request.user: unknown key/],
    [testFile([{ object, expect: 'deny', request: { operation: 'UPDATE' } }]), /UPDATE if it has an oldObject/],
    [testFile([{ expect: 'allow' }]), /needs either object or file/],
    [testFile([{ object: { kind: 'Service' }, expect: 'allow' }]), /must hold one BuildConfig, Build, BuildRun or Pod/],
    [testFile([{ file: 'gone.yaml', expect: 'allow' }]), /cannot read .*gone.yaml/],
    [testFile([{ object, expect: 'deny' }], { policy: 'gone.yaml' }), /cannot read .*gone.yaml/],
    [testFile([{ object, expect: 'deny' }], { kind: 'PolicyTests' }), /did you mean PolicyTest\?/],
  ])('refuses a bad file (%#)', (file, message) => expect(faults(file)).rejects.toThrow(message))

  test('takes params from a case, says what was not evaluated, and warns of idle parts of the policy', () => {
    const policy = policyFile({
      params: { name: 'web' },
      namespaces: [
        { match: ['demo'], params: { name: 'api' } },
        { match: ['*'] },
        { match: ['other'], continue: true },
      ],
      houseRules: [
        { id: 'named', expression: 'build.name == params.name', message: 'No.' },
        { id: 'by-admin', expression: 'request.userInfo.username == "admin"', message: 'No.' },
      ],
      exemptions: ['shop', 'api'].map((name) => ({
        rule: 'named',
        namespace: 'old',
        name,
        reason: 'a',
        expires: '2999-01-01',
      })),
    })
    const cases = [
      { object, params: { name: 'shop' }, expect: 'allow' },
      { object, namespace: 'old', request: { userInfo: { username: 'dev' } }, rules: ['by-admin'] },
    ]
    const cwd = scratch({ 'buildgate.yaml': policy, 'a.json': testFile(cases) })
    const { status, stdout, stderr } = buildgate(['policy', 'test'], { cwd })
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/case 1\n +by-admin was not evaluated, since it needs the user\n/),
    ])
    expect(stderr.match(/\w+\[\d\]: \w+ \w+/g)).toEqual([
      'namespaces[2]: never applies',
      'namespaces[0]: hides namespaces',
      'namespaces[2]: matches no',
      'exemptions[1]: is unused',
    ])
  })

  test('reports a failure as text and as JUnit, and --policy wins', () => {
    const cases = [
      { name: 'a <b>', object, expect: 'allow' },
      { object, expect: 'deny' },
    ]
    const cwd = repository({ 'a.json': testFile(cases), 'empty.json': policyFile() })
    expect(buildgate(['policy', 'test'], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(
        /FAIL {2}a <b> \(a.json:5\)\n +expected allow, and got deny\n +error secret-denied .*\n {2}pass {2}case 2\n\n2 cases in 1 file: 1 passed, 1 failed/,
      ),
    })
    const tags: string[] = []
    const parser = new SaxesParser()
    parser.on('opentag', ({ name, attributes }) => tags.push(`${name} ${attributes.name ?? attributes.message}`))
    parser.write(buildgate(['policy', 'test', '--format=junit', '--policy=empty.json'], { cwd }).stdout).close()
    expect(tags.slice(2)).toEqual(['testcase a <b>', 'testcase case 2', 'failure expected deny, and got allow'])
  })

  test('fails where it finds no case', () =>
    expect(buildgate(['policy', 'test'], { cwd: repository({}) })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('nothing was tested'),
    }))

  test('leaves check with nothing to say of its files', () => {
    const { summary } = JSON.parse(buildgate(['check', 'examples/house-rules', '--format=json']).stdout)
    expect(summary).toMatchObject({ builds: 0, skipped: 0, errors: 0 })
  })
})

describe('policy explain', () => {
  const build = inlineBuild('FROM x.io/a:1\nFROM y.io/b:1', { volumes: [secretVolume('mine', 'mine', '/opt/certs/a')] })
  const namespace = { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'demo', labels: { tier: 'dev' } } }
  const explained = (files, ...flags) =>
    buildgate(['policy', 'explain', ...Object.keys(files), ...flags], { cwd: repository(files) })

  test('gives each entry with its line, whether it applies, and why', () => {
    const [{ steps, allowed }] = JSON.parse(
      explained({ 'a.json': build, 'ns.json': namespace }, '--format=json').stdout,
    ).objects
    expect(allowed).toBe(true)
    expect(steps.map(({ file, line, applies, why }) => `${file}:${line} ${applies} ${why}`)).toEqual([
      'buildgate.yaml:10 false "demo" does not match "legacy-*"',
      'buildgate.yaml:11 true the labels meet tier In (dev)',
      'buildgate.yaml:4 true [prod-*]',
      'buildgate.yaml:5 true [corp, certs]',
      'buildgate.yaml:8 true source.json',
      'buildgate.yaml:11 true warn',
      'buildgate.yaml:13 false it expired after 2020-01-01',
      'buildgate.yaml:14 true it spares image-denied through 2999-01-01: moving',
      expect.stringMatching(/^source.json:2 true "x.io\/a:1" .* allows it/),
      expect.stringMatching(/^source.json:3 true "y.io\/b:1" .* denies it/),
      expect.stringMatching(/^buildgate.yaml:6 true "corp" is added/),
      expect.stringMatching(/^buildgate.yaml:7 false "certs" is left out: .*"mine", whose destination/),
      'buildgate.yaml:16 true no-custom passes',
    ])
  })

  test('says in text that a selector was passed over, and exits 1 on a denial', () => {
    const { status, stdout } = explained({ 'a.json': object, 'pod.json': labelledPod([secretVolume('corp', 'mine')]) })
    expect(status).toBe(1)
    expect(stdout).toContain('- buildgate.yaml:11 namespaces[1]: its selector needs labels')
    expect(stdout).toMatch(
      /BuildConfig shop in demo: denied.*error secret-denied.*Pod job in demo: admitted.*whose name collides/s,
    )
  })

  test.each([
    [{ 'a.yaml': 'kind: BuildConfig\nspec: [' }, 1, 'cannot be read'],
    [{ 'ns.json': namespace }, 2, 'no build was found'],
  ])('is not silent on what it cannot explain (%#)', (files, status, message) =>
    expect(explained(files)).toMatchObject({ status, stderr: expect.stringContaining(message) }),
  )
})

test('a policy loads the CEL library only for a house rule, and RE2 only for a pattern', () => {
  const rule = (expression) => policyFile({ houseRules: [{ id: 'a', expression, message: 'a' }] })
  const cwd = scratch({ 0: policyFile(), 1: rule('true'), 2: rule('"a".matches("a")') })
  const script = `
    import { Session } from 'node:inspector'
    const session = new Session(), seen = new Set()
    session.connect()
    session.on('Debugger.scriptParsed', ({ params }) => seen.add(/cel-js|re2js/.exec(params.url)?.[0]))
    session.post('Debugger.enable')
    const { loadPolicy } = await import(process.argv[1])
    for (const file of '012') console.log(loadPolicy(file) && [...seen].filter(Boolean).join())`
  const { stdout } = run(process.execPath, ['--input-type=module', '-e', script, resolve('dist/index.js')], { cwd })
  expect(stdout).toBe('\ncel-js\ncel-js,re2js\n')
})
