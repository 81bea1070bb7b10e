import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { mutate, validate } from '../../src/index.js'
import { namespaceSteps } from '../../src/policy/explain.js'
import { enforced, settingsFor } from '../../src/policy/policy.js'
import { PolicyUsage } from '../../src/policy/usage.js'
import { loadPolicy } from '../../src/repository/load-policy.js'
import { policyHash } from '../../src/repository/policy-hash.js'
import {
  asBuild,
  buildConfig,
  inlineBuild,
  loadTexts,
  policyFile,
  policyOf,
  ruleIds,
  secretVolume,
  withVolumes,
} from '../support/objects.js'
import { scratch } from '../support/programs.js'

const on = (label, keys) => ({ selector: { matchLabels: { [label]: 'yes' } }, continue: true, ...keys })
const labelled = (...labels) => Object.fromEntries(labels.map((label) => [label, 'yes']))
const everywhere = (keys) => ({ match: ['*'], continue: true, ...keys })
const registries = (...allowedRegistries) => ({ images: { allowedRegistries } })
const addsDefault = (...args) => ({ add: { volumes: { defaults: [secretVolume(...args)] } } })
const inDemo = (top, ...namespaces) => settingsFor(policyOf({ ...top, namespaces }), 'demo', {})

describe('entries', () => {
  test('three independent labels need three entries', () => {
    const namespaces = [on('prod', { mode: 'enforce' }), on('rhel', addsDefault('rhel')), on('ca', addsDefault('ca'))]
    const policy = policyOf({ mode: 'warn', namespaces })
    for (let bits = 0; bits < 8; bits++) {
      const labels = ['prod', 'rhel', 'ca'].filter((_, index) => bits & (1 << index))
      const { mode, defaults } = settingsFor(policy, 'demo', labelled(...labels))
      expect([...(mode === 'enforce' ? ['prod'] : []), ...defaults.map(({ declared }) => declared.name)]).toEqual(
        labels,
      )
    }
  })

  test('apply in order, up to the first that does not continue', () => {
    const entries = [everywhere({ mode: 'audit' }), { match: ['demo'], mode: 'warn' }, everywhere({ mode: 'enforce' })]
    expect(inDemo({}, ...entries).mode).toBe('warn')
  })

  test.each([
    [registries('a.io'), [{ add: registries('b.io') }, { add: registries('c.io', 'a.io') }], ['a.io', 'b.io', 'c.io']],
    [registries('a.io'), [{ add: registries('b.io') }, registries('c.io')], ['c.io']],
    [registries('a.io'), [{ ...registries('b.io'), add: registries('c.io') }], ['b.io', 'c.io']],
    [registries('a.io'), [{ add: registries() }], ['a.io']],
    [registries('a.io'), [registries(), { add: registries('b.io') }], undefined],
    [{}, [{ add: registries('b.io') }], undefined],
  ])('under %j, %j allow %j', (top, entries, expected) =>
    expect(inDemo(top, ...entries.map(everywhere)).allowedRegistries).toEqual(expected),
  )

  test.each([
    [{ deniedSecrets: ['b'] }, { deniedSecrets: ['a'] }, ['secret-denied', 'secret-denied']],
    [{}, { deniedSecrets: ['a'] }, ['secret-denied']],
    [
      { deniedDestinations: ['/opt/a'] },
      { deniedDestinations: ['/opt/b/'] },
      ['destination-denied', 'destination-denied'],
    ],
    [{ allowedTypes: ['CSI'] }, { allowedTypes: ['Secret'] }, []],
    [{}, { allowedTypes: ['CSI'] }, []],
  ])('to the volume lists %j, adding %j gives %j', (volumes, added, expected) => {
    const policy = policyOf({ volumes, namespaces: [everywhere({ add: { volumes: added } })] })
    const build = withVolumes(secretVolume('a', 'a', '/opt/a'), secretVolume('b', 'b', '/opt/b'))
    expect(ruleIds(build, { policy })).toEqual(expected)
  })

  test('an added default that collides with an earlier one is left out', () => {
    const added = [
      ['a', 'a', '/a'],
      ['a', 'a', '/a'],
      ['b', 'b', '/a/b'],
      ['c', 'c', '/c'],
    ]
    const policy = policyOf({ namespaces: added.map((args) => everywhere(addsDefault(...args))) })
    const patch = JSON.stringify(mutate(asBuild(buildConfig()), { policy }))
    expect(patch.match(/(?<="secretName":")\w/g)).toEqual(['a', 'c'])
  })

  test('rules and params merge by key', () => {
    const top = { rules: { 'git-url': 'off' }, params: { a: 1, b: [1] } }
    const { rules, params } = inDemo(top, everywhere({ rules: { 'run-policy': 'audit' }, params: { b: [2] } }))
    expect([Object.fromEntries(rules), params]).toEqual([
      { 'git-url': 'off', 'run-policy': 'audit' },
      [{ a: 1, b: [2] }],
    ])
  })

  test('enforcing turns on the modes and the audited rules of every entry', () => {
    const policy = policyOf({ namespaces: [everywhere({ mode: 'audit', rules: { 'run-policy': 'audit' } })] })
    expect(validate(buildConfig({ runPolicy: 'x' }), { policy: enforced(policy) }).allowed).toBe(false)
  })

  test.each([
    [[everywhere({}), { match: ['a'] }], []],
    [[everywhere(registries('a.io')), { match: ['a'], add: registries('b.io') }], []],
    [[{ match: ['a'], add: registries('b.io') }], [expect.stringMatching(/allowedRegistries: has no effect/)]],
  ])('%j load with the warnings %j', (namespaces, warnings) =>
    expect(loadTexts(policyFile({ namespaces })).warnings).toEqual(warnings),
  )

  test('a namespace that has not been seen gets every error that some labels would give it', () => {
    const optional = (fields) => fc.record(fields, { requiredKeys: [] })
    const lists = {
      volumes: optional({ deniedSecrets: fc.subarray(['a', 'b']), allowedTypes: fc.subarray(['Secret', 'CSI']) }),
      images: optional({ allowedRegistries: fc.subarray(['x.io', 'y.io']), blockedRegistries: fc.subarray(['x.io']) }),
    }
    const keys = optional({
      ...lists,
      add: optional(lists),
      continue: fc.boolean(),
      mode: fc.constantFrom('enforce', 'warn'),
      rules: optional({ ours: fc.constantFrom('error', 'audit') }),
      params: optional({ name: fc.constantFrom('shop', 'web') }),
    })
    const houseRules = [{ id: 'ours', expression: 'build.name == params.name', message: 'No.' }]
    const build = inlineBuild('FROM x.io/a:1\nFROM y.io/b:1', { volumes: [secretVolume('a')] })
    const errors = (policy, namespaceLabels) =>
      validate(build, { policy, namespaceLabels }).findings.flatMap(({ rule, severity }) =>
        severity === 'error' ? rule : [],
      )
    let count = 0
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.constantFrom('p', 'q'), keys), { maxLength: 4 }), (entries) => {
        const policy = policyOf({
          params: { name: 'shop' },
          houseRules,
          namespaces: entries.map((entry) => on(...entry)),
        })
        const seen = [[], ['p'], ['q'], ['p', 'q']].flatMap((labels) => errors(policy, labelled(...labels)))
        count += seen.length
        expect(errors(policy, undefined)).toEqual(expect.arrayContaining(seen))
      }),
      { seed: 1, numRuns: 80 },
    )
    expect(count).toBeGreaterThan(100)
  })

  test('200 entries that all might match stay 200 patterns', () => {
    const entry = (_, index) =>
      on(`l${index}`, { params: { [index]: 1 }, add: { volumes: { deniedSecrets: [`s${index}`] } } })
    const { deniedSecrets, params } = settingsFor(policyOf({ namespaces: Array.from({ length: 200 }, entry) }), 'demo')
    expect([deniedSecrets.length, params]).toEqual([200, []])
  })
})

describe('include', () => {
  const entry = (name) => ({ namespaces: [everywhere({ params: { [name]: 1 } })] })
  const load = (files) => {
    const texts = Object.entries(files).map(([name, keys]) => [
      name,
      typeof keys === 'string' ? keys : policyFile(keys),
    ])
    const folder = scratch(Object.fromEntries(texts))
    return loadPolicy(join(folder, 'p.yaml'))
  }
  const order = (files) => Object.keys(settingsFor(load(files).policy, 'demo').params[0])

  test('appends each file once, by name, and passes over hidden files and test cases', () =>
    expect(
      order({
        'p.yaml': { ...entry('main'), include: ['t/*.yaml', './t/a.yaml', 't/*/p?.yaml', '*.yaml'] },
        't/b.yaml': entry('b'),
        't/a.yaml': { ...entry('a'), include: ['../shared/s.yaml'] },
        't/.c.yaml': entry('hidden'),
        't/a.test.yaml': { kind: 'PolicyTest' },
        't/z/p1.yaml': entry('z'),
        'shared/s.yaml': entry('s'),
      }),
    ).toEqual(['main', 'a', 's', 'b', 'z']))

  const houseRules = [{ id: 'ours', expression: 'variables.no', message: 'No.' }]
  const variables = [{ name: 'no', expression: 'false' }]
  const including = { include: ['t/a.yaml'] }

  test('one file may name the rules and variables of another, and paths are relative to their own file', () => {
    const { policy, warnings } = load({
      'p.yaml': { ...including, houseRules, rules: { theirs: 'warning' } },
      't/a.yaml': {
        variables,
        houseRules: [{ ...houseRules[0], id: 'theirs' }],
        namespaces: [everywhere({ images: { sourcePolicy: 's.json' } })],
      },
      't/s.json': '{"rules": [{"action": "DENY", "selector": {"identifier": "docker-image://*"}}]}',
    })
    expect([warnings, ruleIds(inlineBuild('FROM a.io/b:1'), { policy }).sort()]).toEqual([
      [],
      ['image-denied', 'ours', 'theirs'],
    ])
  })

  test.each([
    [{}, /p.yaml:1:\d+: include\[0\]: cannot read .*a.yaml: /],
    [
      { 't/a.yaml': { include: ['../p.yaml'] } },
      /a.yaml:1:\d+: include\[0\]: .*cycle: .*p.yaml includes .*a.yaml includes .*p.yaml/,
    ],
    [{ 't/a.yaml': { include: ['a.yaml'] } }, /cycle/],
    [{ 't/a.yaml': { include: ['**/b.yaml'] } }, /"\*\*" is not supported/],
    [{ 't/a.yaml': 'a: [' }, /a.yaml:1:/],
    [{ 't/a.yaml': { houseRule: [] } }, /a.yaml:1:\d+: houseRule: unknown key; did you mean houseRules/],
    [{ 't/a.yaml': { houseRules } }, /a.yaml:1:\d+: houseRules\[0\].id: .* the id of houseRules\[0\] of .*p.yaml/],
    [
      { 't/a.yaml': { namespaces: [everywhere({ rules: { our: 'off' } })] } },
      /a.yaml:1:\d+: namespaces\[0\].rules.our: unknown/,
    ],
  ])('refuses %j', (files, message) =>
    expect(() => load({ 'p.yaml': { ...including, ...entry('main'), houseRules, variables }, ...files })).toThrow(
      message,
    ),
  )

  test('warns of a pattern that matches nothing, and of a key that it leaves out', () => {
    const { policy, warnings } = load({ 'p.yaml': { include: ['t/*', 'gone/*'] }, 't/a.yaml': { mode: 'audit' } })
    expect([policy.settings.mode, ...warnings]).toEqual([
      'enforce',
      expect.stringMatching(/a.yaml:1:\d+: mode: is ignored in an included file/),
      expect.stringMatching(/include\[1\]: "gone\/\*" matches no file/),
    ])
  })

  test('explain names the entry and the file of each setting, and the entries that are hidden', () => {
    const { policy } = load({
      'p.yaml': { ...including, ...registries('a.io'), mode: 'warn', namespaces: [everywhere({ mode: 'audit' })] },
      't/a.yaml': {
        namespaces: [
          { match: ['demo'], add: registries('b.io') },
          { match: ['d*'], mode: 'enforce' },
        ],
      },
    })
    const shown = ({ applies, file, entry, why }) => `${applies ? '+' : '-'} ${file.split('/').at(-1)} ${entry}: ${why}`
    expect(namespaceSteps(policy, 'demo', {}).map(shown).slice(2)).toEqual([
      '- a.yaml namespaces[1]: "demo" matches "d*", but namespaces[0] does not continue',
      '+ p.yaml namespaces[0].mode: audit',
      '+ p.yaml images.allowedRegistries: [a.io]',
      '+ a.yaml namespaces[0].add.images.allowedRegistries: adds [b.io]',
    ])
  })

  test('the hash follows every file, and ignores layout', () => {
    const hashOf = (text) => policyHash(load({ 'p.yaml': including, 't/a.yaml': text }))
    const plain = hashOf(policyFile())
    expect(hashOf('kind: Policy # ours\napiVersion: buildgate.dev/v1')).toBe(plain)
    expect(hashOf(policyFile(entry('a')))).not.toBe(plain)
  })
})

describe('the warnings about entries and exemptions', () => {
  const NOW = Date.parse('2027-01-01')
  const exemption = (namespace, expires = '2027-01-01') => ({
    rule: 'git-*',
    namespace,
    name: 'shop',
    reason: 'a',
    expires,
  })
  function warnings(keys, coverage, labels = {}) {
    const usage = new PolicyUsage(policyOf(keys))
    for (const namespace of ['a1', 'a2']) usage.addNamespace(namespace, labels || undefined)
    usage.addExempted('a1', ['shop'], NOW, ['git-url'])
    usage.addExempted('a2', ['shop'], NOW, ['run-policy'])
    return usage.warnings(coverage, NOW).map((warning) => warning.replace(/^\S+ |;.*/g, ''))
  }
  const exemptions = [exemption('a1'), exemption('a2'), exemption('b*'), exemption('a1', '2026-12-31')]
  const namespaces = [{ match: ['b'] }, on('x'), { match: ['a*'] }, { match: ['*'] }]
  const HIDES = 'namespaces[2]: hides namespaces[3], which also matches "a1" and 1 other namespace'

  test('of a whole cluster', () =>
    expect(warnings({ namespaces, exemptions }, 'cluster')).toEqual([
      'namespaces[0]: matches no namespace of the cluster',
      'namespaces[1]: matches no namespace of the cluster',
      HIDES,
      'exemptions[1]: is unused: it exempts no finding in the cluster',
      'exemptions[2]: is unused: it exempts no finding in the cluster',
      'exemptions[3]: expired after 2026-12-31',
    ]))

  test('claim nothing about what was not seen', () => {
    expect(warnings({ namespaces, exemptions }, 'part').map((warning) => warning.split(':')[0])).toEqual([
      'namespaces[2]',
      'exemptions[1]',
      'exemptions[3]',
    ])
    expect(warnings({ namespaces: [on('x')] }, 'cluster', null)).toEqual([])
  })

  test.each([true, false])('spare an entry with continue: %s', (value) =>
    expect(warnings({ namespaces: [{ match: ['a*'], continue: value }, { match: ['*'] }] }, 'cases')).toEqual([]),
  )
})
