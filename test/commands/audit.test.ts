// The ways in which a cluster can fail us, played by a small server. The cluster suite audits a real one.
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { Cluster } from '../../src/cluster/api.js'
import { auditCluster } from '../../src/cluster/audit.js'
import { installedPolicy } from '../../src/cluster/installation.js'
import { travel } from '../support/kubeconfigs.js'
import { kubeconfigOf, mockApi, trusting } from '../support/mock-api.js'
import { asBuild, buildConfig, DIGEST, policyFile, policyOf, secretVolume, withVolumes } from '../support/objects.js'
import { buildgate, scratch, startBuildgate } from '../support/programs.js'

/** `answer` gets the last step of a path, and the call. */
function audit(answer, flags = [], policy = { mode: 'audit' }) {
  const way = { setUp: () => ({ flags: ['--policy=kube/policy', ...flags], files: { policy: policyFile(policy) } }) }
  const start = (all, options) => startBuildgate(['audit', ...all], options)
  return travel(way, start, (call) => answer(call.path.split('/').at(-1), call))
}

const tokenOf = ({ query }) => query.get('continue')

describe.concurrent('audit', () => {
  test.each([
    ['no build API', () => 404, /does not serve the build API/],
    ['401', () => 401, /log in again/],
    ['403', () => 403, /forbidden to list buildconfigs in namespace demo/],
    ['an endless 410', (_, call) => (tokenOf(call) ? 410 : { metadata: { continue: 'a' } }), /expired before its last/],
    ['a web page', () => 'welcome', /not from a Kubernetes API/],
    ['a timeout', () => undefined, /timed out after 2 s/],
  ])('%s is one clear line', async (_, answer, cause) => {
    const { status, stdout, stderr } = await audit(answer, ['--timeout=2'])
    expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringMatching(cause), '']])
  })

  test('no kubeconfig is one clear line', async () => {
    const { status, stderr } = await startBuildgate(['audit'], { env: { HOME: scratch() } }).done
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^buildgate: no kubeconfig at .*\n$/)])
  })

  test('it pages, reads only the Secrets that builds name, goes on without a right, and ignores the mode', async () => {
    const config = withVolumes(secretVolume('here'), secretVolume('gone'))
    const answers = {
      buildconfigs: (call) =>
        tokenOf(call)
          ? { items: [withVolumes(secretVolume('A', 'here'))] }
          : { metadata: { continue: 'a b' }, items: [config] },
      builds: () => ({ items: [{ ...asBuild(config), status: { phase: 'Complete' } }] }),
      secrets: () => ({ items: [{ metadata: { name: 'here' } }, { metadata: { name: 'unused' } }] }),
      here: () => ({ metadata: { name: 'here' } }),
      buildgate: () => 403,
      'shipwright.io': () => 404,
      configmaps: () => 403,
      imagestreams: () => 503,
    }
    const { status, stdout, stderr, calls } = await audit(
      (step, call) => answers[step](call),
      ['--format=json', '--include-finished'],
    )
    expect(JSON.parse(stdout)).toMatchObject({
      findings: [
        { file: 'demo/buildconfigs/shop', rule: 'object-missing', message: expect.stringContaining('"gone"') },
        { rule: 'volume-name', severity: 'error' },
      ],
      summary: { builds: 3 },
    })
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(
        /get ValidatingWebhookConfigurations, so .*\n.*not allowed to list ConfigMaps in namespace demo.*\n.*503 when asked to list ImageStreams/,
      ),
    ])
    expect(new Set(calls.map(({ method }) => method))).toEqual(new Set(['GET']))
    expect(
      calls.filter(({ path }) => path.includes('secrets')).map(({ path, headers }) => [path, ...headers.accept]),
    ).toEqual([
      ['/api/v1/namespaces/demo/secrets', expect.stringMatching(/^[^,]+PartialObjectMetadataList[^,]+$/)],
      ['/api/v1/namespaces/demo/secrets/here', 'application/json'],
    ])
  })

  test("a namespace that all take their builder from is read once, and the others' objects are let go", async () => {
    const strategy = { sourceStrategy: { from: { kind: 'ImageStreamTag', namespace: 'openshift', name: 'node:22' } } }
    const configs = Array.from({ length: 30 }, (_, index) =>
      buildConfig({ strategy }, { metadata: { name: 'a', namespace: `n${index}` } }),
    )
    const items = { buildconfigs: configs, builds: [asBuild(configs[0])] }
    const { calls, connections } = await audit(
      (step, { path }) => ({ items: path.includes('namespaces') ? [] : items[step] }),
      ['-A'],
    )
    const reads = (namespace) => calls.filter(({ path }) => path.endsWith(`${namespace}/imagestreams`)).length
    expect([reads('openshift'), reads('n0'), connections]).toEqual([1, 2, 2])
  })
})

/** A cluster that holds these answers, by the last step of their paths, and nothing else. */
async function holding(answers) {
  const absent = (name) => (name.endsWith('s') ? { items: [] } : [404, { details: { name } }])
  const api = await mockApi(({ path }) => answers[path.split('/').at(-1)] ?? absent(path.split('/').at(-1)))
  const cluster = new Cluster({ kubeconfig: join(scratch({ a: kubeconfigOf(trusting(api.url)) }), 'a'), timeout: 20 })
  const run = (policy, more) =>
    auditCluster(cluster, { policy: policy && policyOf(policy), now: 0, onProgress() {}, ...more })
  return { ...api, cluster, run }
}

describe('the Build that a BuildConfig would make', () => {
  const LOCAL = 'image-registry.openshift-image-registry.svc:5000'
  const OLD = `sha256:${'cd'.repeat(32)}`
  const event = (registry, image = DIGEST) => ({ image, dockerImageReference: `${registry}/node@${image}` })
  const stream = {
    metadata: { name: 'node' },
    spec: { tags: [{ name: 'local', referencePolicy: { type: 'Local' } }] },
    status: {
      dockerImageRepository: `${LOCAL}/demo/node`,
      tags: [
        { tag: 'good', items: [event('good.test'), event('bad.test', OLD)] },
        { tag: 'bad', items: [event('bad.test')] },
        { tag: 'local', items: [event('bad.test')] },
        { tag: 'empty' },
      ],
    },
  }
  const from = (name) => ({ kind: name.includes('@') ? 'ImageStreamImage' : 'ImageStreamTag', name })
  const builtOn = (name) => ({ strategy: { sourceStrategy: { from: from(name) } } })
  const copying = (name) => ({
    source: {
      dockerfile: 'FROM scratch',
      images: [{ from: from(name), paths: [{ sourcePath: '/a', destinationDir: 'a' }] }],
    },
  })
  const images = { images: { allowedRegistries: ['good.test', LOCAL] }, rules: { 'image-unresolved': 'error' } }
  const mirror = {
    name: 'pip',
    source: { type: 'ConfigMap', configMap: { name: 'mirror' } },
    mounts: [{ destinationPath: '/opt/pip' }],
  }
  const annotations = { 'build.openshift.io/source-secret-match-uri-1': 'ssh://git.test/*' }
  const matching = { metadata: { name: 'git', annotations } }
  const defaults = { volumes: { defaults: [mirror] } }
  const exemption = {
    rule: 'registry-denied',
    namespace: 'demo',
    name: 'shop',
    reason: 'moving',
    expires: '2999-01-01',
  }
  const denied = (field) => [
    expect.stringMatching(`^error ${field}.from.name: In the Build that .* resolved: .*bad.test`),
  ]
  const missing = [expect.stringMatching(/^warning \S+Strategy.volumes: .*default volume "pip".*no ConfigMap "mirror"/)]

  test.each([
    ['has its tag resolved', builtOn('node:bad'), images, {}, denied('spec.strategy.sourceStrategy')],
    ['has its source images resolved', copying('node:bad'), images, {}, denied('spec.source.images.0.')],
    ['takes the newest image of a tag', builtOn('node:good'), images, {}, []],
    ['takes an older one by its digest', builtOn(`node@${OLD}`), images, {}, denied('spec.strategy.sourceStrategy')],
    ["pulls a Local tag from the cluster's registry", builtOn('node:local'), images, {}, []],
    ["has its BuildConfig's exemptions", builtOn('node:bad'), { ...images, exemptions: [exemption] }, {}, []],
    ["needs a default volume's ConfigMap", {}, defaults, {}, missing],
    ['needs it where ConfigMaps cannot be listed', {}, defaults, { configmaps: 403 }, missing],
    [
      'finds it where they cannot be listed',
      {},
      defaults,
      { configmaps: 403, mirror: { metadata: { name: 'mirror' } } },
      [],
    ],
    [
      'gets the source Secret that matches its URL',
      { source: { git: { uri: 'ssh://git.test/a.git' } } },
      defaults,
      { secrets: { items: [matching] } },
      missing,
    ],
  ])('%s', async (_, spec, policy, more, expected) => {
    using api = await holding({
      buildconfigs: { items: [buildConfig(spec)] },
      imagestreams: { items: [stream] },
      ...more,
    })
    const { findings } = await api.run(policy)
    expect(findings.map(({ severity, field, message }) => `${severity} ${field}: ${message}`)).toEqual(expected)
  })

  test.each([
    ['node:empty', { items: [stream] }],
    ['node:bad', 403],
  ])('is reported as unchecked where %s cannot be resolved', async (name, imagestreams) => {
    using api = await holding({ buildconfigs: { items: [buildConfig(builtOn(name))] }, imagestreams })
    const { findings, notes } = await api.run(images)
    expect([findings, notes.at(-1)]).toEqual([[], expect.stringContaining('(demo/shop) could not be resolved')])
  })
})

describe('an installed buildgate', () => {
  const registration = (webhook) => ({ webhooks: [{ name: 'builds.buildgate.dev', ...webhook }] })
  const optingOut = registration({
    namespaceSelector: { matchExpressions: [{ key: 'skip', operator: 'DoesNotExist' }] },
  })

  test.each([
    [{ metadata: { labels: { skip: '' } } }, {}, 0, 'left out 1 namespace (demo)'],
    [{ metadata: { labels: { skip: '' } } }, { includeExcluded: true }, 1, 'left out 1 finished Build'],
    [{ metadata: {} }, { includeFinished: true }, 2, ''],
    [403, {}, 1, 'the registration is taken to cover it'],
  ])('with the namespace %j and %j leaves %i to audit', async (demo, flags, count, note) => {
    const builds = { items: [{ ...asBuild(buildConfig()), status: { phase: 'Failed' } }] }
    using api = await holding({ buildconfigs: { items: [buildConfig()] }, builds, buildgate: optingOut, demo })
    const { summary, notes } = await api.run(undefined, flags)
    expect([summary.builds, notes.join()]).toEqual([count, note && expect.stringContaining(note)])
  })

  test.each([
    [403, 'forbidden to get ConfigMap gate/buildgate-policy'],
    [404, 'the cluster has no ConfigMap gate/buildgate-policy'],
    [{ data: { 'policy.yaml': policyFile({ images: { sourcePolicy: '../a.json' } }) } }, 'has no such key'],
  ])('whose policy is %j says why it cannot be read', async (answer, cause) => {
    const buildgate = registration({ clientConfig: { service: { namespace: 'gate' } } })
    using api = await holding({ buildgate, 'buildgate-policy': answer })
    await expect(installedPolicy(api.cluster)).rejects.toThrow(cause)
  })
})

test.each([
  ['--format=policyrepot', 'did you mean policyreport'],
  ['--publish --format=json', 'no other --format'],
  ['--publish --report-api=openreports', 'did you mean openreports.io'],
  ['--report-api=openreports.io', 'needs --format policyreport'],
  ['--policy=a --installed-policy', 'not both'],
  ['--against=a --against-installed', 'takes no --against'],
  ['--against=a --format=sarif', 'takes text or json'],
])('audit %s is refused before any call', (flags, cause) => {
  expect(buildgate(['audit', ...flags.split(' ')], { env: { HOME: scratch() } })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  })
})
