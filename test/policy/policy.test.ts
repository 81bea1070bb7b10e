import { describe, expect, test } from 'vitest'
import { mutate, validate } from '../../src/index.js'
import { loadPolicy } from '../../src/repository/load-policy.js'
import {
  asBuild,
  buildConfig,
  edited,
  loadTexts,
  patched,
  policyFile,
  policyOf,
  ruleIds,
  secretVolume,
  stockPod,
  verdictOf,
  withVolumes,
} from '../support/objects.js'

const HEAD = 'apiVersion: buildgate.dev/v1\nkind: Policy\n'
const exemption = (fields) => `exemptions:\n- {rule: "*", namespace: a, name: b, reason: c, ${fields}}`

test.each([
  ['mood: warn', /^policy.yaml:3:1: mood: unknown key; /],
  ['volumes:\n  deniedSecret: [a]', /:4:3: volumes.deniedSecret: unknown key; did you mean deniedSecrets\?/],
  ['mode: strict', /:3:1: mode: must be enforce, warn or audit, not "strict"/],
  ['rules:\n  secret-in-layers: error', /:4:3: .*unknown rule id .* did you mean secret-in-layer\?/],
  ['rules: {syntax: warning}', /no policy changes it/],
  ['volumes: {allowedTypes: [HostPath]}', /allowedTypes\[0\]: must be Secret, ConfigMap, CSI, .*not "HostPath"/],
  ['volumes: {deniedDestinations: [etc]}', /not an absolute path/],
  ['volumes:\n  defaults:\n  - name: A', /:5:5: volumes.defaults\[0\].mounts: invalid default volume/],
  [`volumes: {defaults: [${JSON.stringify(secretVolume('a', 'a', '/tmp/build'))}]}`, /the build controller uses/],
  ['images: {allowedRegistries: ["quay.io/*"]}', /not host\[:port\]/],
  ['mode: enfroce', /did you mean enforce\?/],
  ['rules: {git-url: warn}', /did you mean warning\?/],
  ['volumes: {allowedTypes: [configmap]}', /did you mean ConfigMap\?/],
  ['allowedRegistries: [quay.io]', /did you mean images.allowedRegistries\?/],
  ['check: {baselin: a}', /did you mean baseline\?/],
  ['check: {params: {V: 1.10}}', /check.params.V: .*not a number: quote it/],
  ['check: {minBuilds: -1}', /may not be negative/],
  [exemption('expire: 2027-01-01'), /exemptions\[0\].expire: unknown key; did you mean expires\?/],
  [exemption('expires: 2027-01-01').replace('"*"', 'git-uri'), /did you mean git-url\?/],
  ['namespaces:\n- selector: {matchLabel: {a: b}}', /did you mean matchLabels\?/],
  ['namespaces:\n- selector: {matchLabels: {a: true}}', /quote it/],
  ['namespaces:\n- selector: {matchLabels: {"a b": c}}', /cannot be the key of a label/],
  ['namespaces:\n- selector: {matchLabels: {a: "b*"}}', /cannot be the value of a label/],
  ['namespaces:\n- selector: {matchExpressions: [{key: a, operator: notin}]}', /did you mean NotIn\?/],
  ['namespaces:\n- selector: {matchExpressions: [{key: a, operator: In}]}', /\[0\]: In needs at least one value/],
  ['namespaces:\n- selector: {matchExpressions: [{key: a, operator: Exists, values: [b]}]}', /takes no values/],
  ['namespaces:\n- mode: warn', /:4:3: namespaces\[0\].match: is required/],
  [exemption('expires: 2027-02-30'), /:4:\d+: exemptions\[0\].expires: "2027-02-30" is not a date/],
  [exemption(''), /exemptions\[0\].expires: is required/],
  ['mode: warn\nmode: audit', /:4:1: mode: the key is repeated/],
  ['mode: [', /^policy.yaml:3:/],
])('a policy with %j is refused', (text, message) => expect(() => loadTexts(HEAD + text)).toThrow(message))

test.each([
  ['images: {allowedRegistries: []}', /:3:10: images.allowedRegistries: an empty list allows every registry/],
  ['images: {blockedRegistries: ["https://quay.io/"]}', /never matches: a registry has no scheme, so write "quay.io"/],
  ['images: {blockedRegistries: ["quay.io/a:1"]}', /never matches: .* "quay.io\/a" covers them all/],
  ['images: {blockedRegistries: ["node:18"]}', /read as a host and a port.*docker.io\/library\/node/],
  ['volumes: {deniedSecrets: ["prod/db"]}', /never matches/],
  ['volumes: {allowedCSIDrivers: ["*.example.com"]}', /no wildcard/],
  ['namespaces: [{match: ["^legacy-.*"]}]', /never matches/],
  ['namespaces: [{match: []}]', /never matches/],
  ['namespaces: [{match: ["a*"]}, {match: ["ab*"]}]', /namespaces\[1\]: never applies: namespaces\[0\] matches first/],
  [exemption('expires: 2027-01-01').replace('namespace: a', 'namespace: A'), /never matches/],
])('a policy with %j loads with a warning', (text, message) =>
  expect(loadTexts(HEAD + text).warnings).toEqual([expect.stringMatching(message)]),
)

test('the check section has its paths from the policy file', () => {
  const check = { baseline: 'b.json', values: ['/v.yaml'], ignore: ['tests/**'], params: { N: 3 } }
  expect(loadPolicy('ci/p.yaml', () => Buffer.from(policyFile({ check }))).policy.check).toEqual({
    ...check,
    folder: 'ci',
    baseline: 'ci/b.json',
    params: new Map([['N', '3']]),
  })
})

test('an unquoted off, which YAML reads as false, turns a rule off', () => {
  const { policy } = loadTexts(`${HEAD}rules:\n  volume-name: off\nnamespaces:\n- {match: [a], rules: {git-url: off}}`)
  expect(ruleIds(withVolumes(secretVolume('A', 'a')), { policy })).toEqual([])
})

describe('the source policy', () => {
  const load = (rules) =>
    loadTexts(
      `${HEAD}images: {sourcePolicy: s.json}`,
      typeof rules === 'string' ? rules : JSON.stringify({ rules }, null, 1),
    )
  const selector = { identifier: 'docker-image://quay.io/*' }

  test.each([
    ['', /^s.json:1:1: the file is empty/],
    ['rules: []', /^s.json:1:1: JSON needs a value/],
    [[{ selector: { matchType: 'REGEX' } }], /rules\[0\].action: is required/],
    [[{ action: 'DENY', selector }, { action: 'deny' }], /^s.json:10:4: rules\[1\].action: "deny" is not/],
    [[{ action: 1, selector }], /is a number, not a string/],
    [[{ action: 'DENY', selector: { matchType: 'REGEX' } }], /identifier: is required/],
    [[{ action: 'DENY', selector: { ...selector, matchType: 'REGEX' } }], /does not support REGEX/],
    [[{ action: 'DENY', selector: { ...selector, matchType: 'exact' } }], /not EXACT or WILDCARD/],
    [[{ action: 'CONVERT', selector, updates: { attrs: {} } }], /required for CONVERT/],
  ])('%j is refused', (rules, message) => expect(() => load(rules)).toThrow(message))

  test.each([
    '{}',
    ...['*.io/*', 'x.io:*', 'x.io*', 'docker.io/*', 'docker.io/library/node:*', 'x.io/a/b@*', 'localhost/a'].map(
      (name) => JSON.stringify({ rules: [{ action: 'DENY', selector: { identifier: `docker-image://${name}` } }] }),
    ),
    '{"Rules": [{"action": "ALLOW", "selector": {"identifier": "docker-image://a.io/*"}}, {"ACTION": "DENY", "Selector": {"Identifier": "*"}, "note": 1}]}',
  ])('%s loads in silence', (text) => {
    expect(load(text).warnings).toEqual([])
  })

  test.each([
    [[{ action: 'DENY', selector: { ...selector, match_type: 'REGEX' } }], /match_type: BuildKit honours/],
    [
      [
        { action: 'DENY', selector: { identifier: '*' } },
        { action: 'ALLOW', selector },
      ],
      /rules\[1\]: never decides.*BuildKit/,
    ],

    [[{ action: 'CONVERT', selector, updates: { identifier: 'docker-image://m.io/$1' } }], /captures are literal/],
    [[{ action: 'DENY', selector: { identifier: 'git://github.com/*' } }], /never matches/],
    [[{ action: 'DENY', selector: { identifier: 'docker-image://node:18' } }], /write the image in full/],
    ...['node:*', 'team/*', 'docker.io/node:*', 'quay.io:latest/*'].map((name) => [
      [{ action: 'DENY', selector: { identifier: `docker-image://${name}` } }],
      /never matches: write the image in full/,
    ]),
    [[{ action: 'DENY', selector: { identifier: 'docker-image://https://quay.io/*' } }], /no other scheme/],
    [[{ action: 'DENY', selector: { ...selector, matchType: 'EXACT' } }], /never matches: EXACT/],
    [[{ action: 'DENY', selector: { ...selector, matchTyp: 'EXACT' } }], /did you mean matchType\?/],
    ['{"rule": []}', /did you mean rules\?/],
  ])('%j is warned of', (rules, message) => expect(load(rules).warnings).toEqual([expect.stringMatching(message)]))
})

const doomed = withVolumes(secretVolume('a', 'prod-db', '/etc/ssl/../ssl'))

test('the first matching namespace replaces the settings that it sets, and no others', () => {
  const policy = policyOf({
    volumes: { deniedSecrets: ['prod-*'] },
    rules: { 'destination-path': 'off' },
    namespaces: [
      { match: ['a*'], volumes: { deniedDestinations: ['/etc'] } },
      { match: ['*b'], volumes: { deniedSecrets: [] } },
    ],
  })
  expect(ruleIds(doomed, { policy, namespace: 'ab' })).toEqual(['destination-denied', 'secret-denied'])
  expect(ruleIds(doomed, { policy, namespace: 'b' })).toEqual([])
})

test('a weakened rule does not hide one that holds', () => {
  const policy = policyOf({ rules: { 'destination-path': 'warning' }, volumes: { deniedDestinations: ['/etc/ssl'] } })
  expect(validate(doomed, { policy }).allowed).toBe(false)
})

test.each([
  [{}, '2027-03-01T23:59:59Z', 'allow'],
  [{}, '2027-03-02T00:00:00Z', 'deny'],
  [{ rule: 'volume-name' }, '2027-01-01', 'deny'],
  [{ namespace: 'other' }, '2027-01-01', 'deny'],
  [{ name: 'sho' }, '2027-01-01', 'deny'],
])('an exemption with %j, at %s: %s', (fields, time, verdict) => {
  const exemptions = [
    { rule: 'destination-path', namespace: 'demo', name: 'sh*', reason: 'test', expires: '2027-03-01', ...fields },
  ]
  expect(verdictOf(validate(doomed, { policy: policyOf({ exemptions }), now: Date.parse(time) }))).toBe(verdict)
})

test.each([
  { source: { git: { uri: 'https://git.example.com/a.git' }, sourceSecret: { name: 'prod-db' } } },
  { source: { binary: {}, secrets: [{ secret: { name: 'prod-db' } }] } },
  {
    strategy: { dockerStrategy: { env: [{ name: 'A', valueFrom: { secretKeyRef: { name: 'prod-db', key: 'k' } } }] } },
  },
  {
    strategy: {
      customStrategy: { from: { name: 'a:1' }, secrets: [{ secretSource: { name: 'prod-db' }, mountPath: '/a' }] },
    },
  },
])('a denied Secret is denied in %j', (spec) => {
  expect(ruleIds(buildConfig(spec), { policy: policyOf({ volumes: { deniedSecrets: ['prod-*'] } }) })).toContain(
    'secret-denied',
  )
})

test('a push Secret is denied only where the author of a Custom build names it', () => {
  const policy = policyOf({ volumes: { deniedSecrets: ['*'] } })
  const output = { to: { kind: 'DockerImage', name: 'x.io/a:1' }, pushSecret: { name: 'builder-dockercfg-x' } }
  const custom = asBuild(buildConfig({ output, strategy: { customStrategy: { from: { name: 'a:1' } } } }))
  const pod = edited(stockPod(), ({ spec }) => {
    spec.containers[0].env.find(({ name }) => name === 'BUILD').value = JSON.stringify(custom)
  })
  const builds = [custom, { ...custom, status: { phase: 'Pending' } }, pod, buildConfig({ output })]
  expect(builds.map((build) => ruleIds(build, { policy }).includes('secret-denied'))).toEqual([
    true,
    false,
    false,
    false,
  ])
})

test.each([
  ['/opt/app/ssl', '/opt/app', 'ssl/ca.pem', ['destination-denied']],
  ['/opt/app/ssl', '/opt', './app//ssl', ['destination-denied']],
  ['/opt/app/ssl', '/opt/app', 'ssl.conf', []],
  ['/run/keys', '/var/run/keys/a', undefined, ['destination-denied']],
  ['/var/run/keys', '/run/keys', undefined, ['destination-denied']],
  ['/run/a/keys', '/var/run/a', 'keys/k', ['destination-denied']],
  ['/run/keys', '/var', 'run/keys/k', ['destination-denied']],
  ['/usr/lib/keys', '/lib/keys', undefined, ['destination-denied']],
  ['/var', '/run/keys', undefined, []],
  ['/opt/app/.npmrc', '/opt/app', undefined, ['destination-unresolved']],
  ['/opt/app/.npmrc', '/opt', undefined, []],
])('with %s denied, a volume at %s with the item %s gets %j', (denied, destination, path, expected) => {
  const volume = secretVolume('a', 'a', destination)
  if (path) Object.assign(volume.source.secret, { items: [{ key: 'k', path }] })
  const policy = policyOf({ volumes: { deniedDestinations: [denied] } })
  expect(ruleIds(withVolumes(volume), { policy })).toEqual(expected)
})

describe('a default volume', () => {
  const corp = secretVolume('corp', 'corp.ca', '/etc/pki')
  const options = { policy: policyOf({ volumes: { defaults: [corp], deniedDestinations: ['/etc/pki'] } }) }

  test('is appended as written, with its parents, and is not held to the limits for users', () => {
    const build = asBuild(buildConfig({ strategy: { type: 'Docker' } }))
    const result = patched(build, mutate(build, options))
    expect([result.spec.strategy.dockerStrategy, ruleIds(result, options)]).toEqual([{ volumes: [corp] }, []])
  })

  test.each([
    ['a name', withVolumes(secretVolume('corp', 'mine'))],
    ['an object name', withVolumes(secretVolume('mine', 'corp-ca'))],
    ['a destination', withVolumes(secretVolume('mine', 'mine', '/etc//pki/'))],
    ['a destination inside it', withVolumes(secretVolume('mine', 'mine', '/etc/pki/mine'))],
    ['mountTrustedCA', buildConfig({ mountTrustedCA: true })],
    ['a strategy with no volumes', buildConfig({ strategy: { customStrategy: { from: { name: 'a:1' } } } })],
  ])('gives way to %s', (_, object) => expect(mutate(asBuild(object), options)).toEqual([]))

  test('is not added in audit mode', () => {
    expect(
      mutate(asBuild(buildConfig()), { policy: policyOf({ mode: 'audit', volumes: { defaults: [corp] } }) }),
    ).toEqual([])
  })
})
