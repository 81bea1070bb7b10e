// What the commands do with Shipwright's objects.
import { readdirSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { dump } from 'js-yaml'
import { describe, expect, test } from 'vitest'
import { fixText } from '../../src/fixes/fix-text.js'
import { validate } from '../../src/index.js'
import { loadPolicy } from '../../src/repository/load-policy.js'
import { policyFile } from '../support/objects.js'
import { checkText, scratch, startBuildgate } from '../support/programs.js'
import { checked } from '../support/repositories.js'
import { build, buildRun, inlineRun, params, SPEC, secretAt, strategy } from '../support/shipwright.js'

const WRITABLE = dump(build(secretAt('certs')))
const buildgate = (line, cwd) => startBuildgate(line.split(' '), { cwd }).done

test('Builds and BuildRuns are counted, in a list too, and v1alpha1 is skipped', () => {
  const { kind: _kind, apiVersion, ...bare } = build()
  const objects = [buildRun(), strategy(), { apiVersion, kind: 'BuildList', items: [bare] }]
  const old = { ...build({ source: { url: 'a' } }), apiVersion: 'shipwright.io/v1alpha1' }
  expect(checkText([...objects, old].map((object) => dump(object)).join('---\n'))).toMatchObject({
    summary: { builds: 2, skipped: 1, errors: 0, warnings: 0 },
    skipped: [{ reason: expect.stringContaining('not shipwright.io/v1beta1') }],
  })
})

test.each([
  [{ ...build(), kind: 'build' }, 1],
  [{ ...buildRun(), kind: 'Buildrun' }, 1],
  [strategy({ kind: 'BuildStrategy' }), 0],
])('a misspelt kind is an error (%#)', (object, count) =>
  expect(checkText(dump(object)).summary).toMatchObject({ builds: count, errors: count }),
)

describe('--strategies', () => {
  const given = scratch({ 'a/buildah.yaml': dump(strategy()), 'a/build.yaml': dump(build({ output: {} })) })

  test('supplies a strategy, and nothing else in it is judged', async () => {
    const { places, summary } = await checked({ 'build.yaml': WRITABLE }, { strategies: [given] })
    expect([places, summary.builds]).toEqual([['build.yaml:17 shipwright-volume-writable'], 1])
  })

  test('gives way to a strategy among the files', async () => {
    const files = { 'build.yaml': WRITABLE, 'own.yaml': dump(strategy({ step: { volumeMounts: [] } })) }
    expect((await checked(files, { strategies: [given] })).places).toEqual(['build.yaml:16 shipwright-ignored'])
  })

  test.each([
    [{ 'a.yaml': WRITABLE }, /holds no BuildStrategy/],
    [{ 'a.yaml': `${dump(strategy())}a: b: c` }, /cannot read the strategies/],
  ])('refuses a folder that supplies none (%#)', (files, message) =>
    expect(checked({ 'build.yaml': WRITABLE }, { strategies: [scratch(files)] })).rejects.toThrow(message),
  )
})

test("the example policies' house rules pass over these objects", () => {
  const files = ['examples/house-rules', 'examples/policies'].flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (name.includes('.test.') ? [] : join(folder, name))),
  )
  const policies = files.map((file) => loadPolicy(file).policy).filter(({ houseRules }) => houseRules.length > 0)
  expect(policies.length).toBeGreaterThan(10)
  for (const policy of policies)
    for (const object of [build(), buildRun(), inlineRun()]) {
      const { findings, notEvaluated = [] } = validate(object, { policy, namespace: 'shop' })
      const rules = [...findings, ...notEvaluated].map(({ rule }) => rule)
      expect(policy.houseRules.filter(({ id }) => rules.includes(id))).toEqual([])
    }
})

test('--fix corrects letter case and the type of the source', () => {
  const sound = dump(build({ output: { ...SPEC.output, pushSecret: 'a' } }))
  const wrong = sound.replace('pushSecret', 'pushsecret').replace('type: Git', 'type: git')
  expect(fixText(wrong).text).toBe(sound)
})

test('a comment silences a warning, and never an error', () => {
  const text = dump(build({ output: { image: 'shop:1' }, timeout: 5 }))
    .replace('    image:', '    # buildgate-ignore shipwright-output-image: each run names another\n$&')
    .replace('  timeout:', '  # buildgate-ignore shipwright-schema: no\n$&')
  expect(checkText(text).findings.map(({ rule }) => rule)).toEqual(['shipwright-schema', 'ignore-comment'])
})

describe.concurrent('the command', () => {
  const POLICY = policyFile({
    volumes: { deniedSecrets: ['token'] },
    houseRules: [{ id: 'deadline', expression: 'has(object.spec.completionDeadlineSeconds)', message: 'Set one.' }],
  })

  test('a baseline holds an old finding when its item moves, and no new one', async () => {
    const cwd = scratch({
      'build.yaml': dump(build(params({ 'shp-a': '' }))),
      'next.txt': dump(build(params({ 'shp-b': '', 'shp-a': '' }))),
    })
    await buildgate('check --write-baseline base.json', cwd)
    renameSync(join(cwd, 'next.txt'), join(cwd, 'build.yaml'))
    const { stdout } = await buildgate('check --baseline base.json --format json', cwd)
    expect(JSON.parse(stdout)).toMatchObject({
      findings: [{ message: expect.stringContaining('"shp-b"') }],
      summary: { baselined: 1 },
    })
  })

  test('policy test takes a Build and a BuildRun', async () => {
    const cases = [
      { object: build(), expect: 'allow' },
      { object: buildRun(secretAt('a')), rules: ['secret-denied'] },
    ]
    const tests = dump({ apiVersion: 'buildgate.dev/v1', kind: 'PolicyTest', cases })
    const { stdout } = await buildgate('policy test', scratch({ 'buildgate.yaml': POLICY, 'a.test.yaml': tests }))
    expect(stdout).toContain('2 passed, 0 failed')
  })

  test('policy explain says why a house rule does not apply', async () => {
    const cwd = scratch({ 'buildgate.yaml': POLICY, 'build.yaml': dump(build()) })
    expect((await buildgate('policy explain build.yaml', cwd)).stdout).toContain('"platforms" do not name Shipwright')
  })

  test('plan says that it is not for these builds', async () => {
    expect(await buildgate('plan build.yaml', scratch({ 'build.yaml': dump(build()) }))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Shipwright'),
    })
  })
})
