import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { REPORT_APIS } from '../../src/reports/policy-report.js'
import { startCluster } from '../support/cluster.js'
import { buildConfig, policyFile, secretVolume, withVolumes } from '../support/objects.js'
import { must, scratch, start, startBuildgate, until } from '../support/programs.js'

const { plane, kubectl, get, envOf } = await startCluster(['image.openshift.io', 'ImageStream'])
for (const [namespace, count] of Object.entries({ one: 800, two: 300 })) {
  kubectl(`create namespace ${namespace}`)
  await plane.createMany(`${BUILDS}/namespaces/${namespace}/buildconfigs`, count, (index) => ({
    ...withVolumes(secretVolume('token', index === 7 ? 'gone' : 'token', index % 100 === 99 ? 'relative' : '/opt/a')),
    metadata: { name: `app-${index}` },
  }))
  kubectl(`create secret generic token -n ${namespace} --from-literal=a=hunter2`)
}
kubectl('create serviceaccount reader -n one')
kubectl('create role reader -n one --verb=list --resource=buildconfigs,builds')
kubectl('create rolebinding reader -n one --role=reader --serviceaccount=one:reader')

const audit = (flags, env = { KUBECONFIG: plane.kubeconfig() }) => startBuildgate(['audit', ...flags], { env }).done
const policyAt = (keys) => join(scratch({ policy: policyFile(keys) }), 'policy')

async function listCalls() {
  const { text } = await plane.call('GET', '/metrics')
  return Number(/^apiserver_request_total\{code="200".*resource="buildconfigs".*verb="LIST".* (\d+)$/m.exec(text)[1])
}

test('1,100 objects are read over several pages', async () => {
  const before = await listCalls()
  const { status, stdout } = await audit(['-A', '--format=json'])
  const { findings, summary } = JSON.parse(stdout)
  expect([status, summary, (await listCalls()) - before]).toMatchObject([
    1,
    { builds: 1100, errors: 11, warnings: 2 },
    3,
  ])
  expect(findings.filter(({ rule }) => rule === 'object-missing').map(({ file }) => file)).toEqual([
    'one/buildconfigs/app-7',
    'two/buildconfigs/app-7',
  ])
})

test('without the right to list Secrets it says so, and goes on', async () => {
  expect(await audit(['-n', 'one'], envOf('one', 'reader'))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('800 builds: 8 errors, 0 warnings'),
    stderr: expect.stringContaining('not allowed to list Secrets in namespace one'),
  })
})

test('without the right to list builds it fails in one line, as an impersonated user too', async () => {
  expect(await audit(['-A', '--as=system:serviceaccount:one:reader'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^buildgate: you are forbidden to list buildconfigs in all namespaces.*\n$/),
  })
})

test('it works through kubectl proxy', async () => {
  const proxy = start(plane.program('kubectl'), ['proxy', '--port=0', `--kubeconfig=${plane.kubeconfig()}`])
  onTestFinished(() => void proxy.child.kill())
  const [address] = await until(() => /127\.0\.0\.1:\d+(?=\n)/.exec(proxy.stdout))
  const { stdout } = await audit(['-n', 'two', `--server=http://${address}`], { HOME: scratch() })
  expect(stdout).toContain('300 builds: 3 errors, 1 warning')
})

describe('in a namespace with other objects', () => {
  const tag = (name, namespace = undefined) => ({ kind: 'ImageStreamTag', name, namespace })
  const config = (name, spec, namespace = 'shop') => buildConfig(spec, { metadata: { name, namespace } })
  const stream = (name, namespace, ...tags) => ({
    apiVersion: 'image.openshift.io/v1',
    kind: 'ImageStream',
    metadata: { name, namespace },
    status: { tags: tags.map((each) => ({ tag: each, items: [{ image: 'a' }] })) },
  })
  const secret = (name, key, annotations = {}) => ({
    apiVersion: 'v1',
    kind: 'Secret',
    metadata: { name, namespace: 'shop', annotations },
    stringData: { [key]: 'hunter2' },
  })
  const chained = (from, to) => ({
    strategy: { sourceStrategy: { from } },
    output: { to },
    triggers: [{ type: 'ImageChange' }],
  })
  const git = { uri: 'ssh://git@git.example.com/shop.git' }
  const env = [{ name: 'A', valueFrom: { configMapKeyRef: { name: 'settings', key: 'miror' } } }]
  const namespaceOf = (name, labels) => ({ apiVersion: 'v1', kind: 'Namespace', metadata: { name, labels } })
  const items = [
    namespaceOf('shop', { tier: 'strict' }),
    namespaceOf('openshift'),
    secret('login', 'password'),
    secret('matched', 'ssh-privatekey', { 'build.openshift.io/source-secret-match-uri-1': 'ssh://git.example.com/*' }),
    { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'settings', namespace: 'shop' }, data: { mirror: 'a' } },
    stream('node', 'openshift', '22'),
    stream('app', 'shop', 'latest'),
    config('env', { strategy: { dockerStrategy: { env } } }),
    config('loop', chained(tag('node:22', 'openshift'), tag('app:latest'))),
    config('back', chained(tag('app:latest', 'shop'), tag('node:22')), 'openshift'),
    config('matched', { source: { git } }),
    config('source', { source: { git, sourceSecret: { name: 'login' } } }),
    config('stream', { output: { to: tag('ap:latest') } }),
    config('tag', { strategy: { sourceStrategy: { from: tag('node:99', 'openshift') } } }),
    config('typo', { output: { pushSecret: { name: 'quay' } } }),
  ]
  beforeAll(() => void kubectl('apply -f -', { apiVersion: 'v1', kind: 'List', items }))
  const found = ({ stdout }) => JSON.parse(stdout).findings.map(({ name, rule }) => `${name} ${rule}`)
  const account = (name, ...rules) => {
    kubectl(`create serviceaccount ${name} -n shop`)
    for (const [index, rule] of ['--verb=list --resource=buildconfigs,builds', ...rules].entries()) {
      kubectl(`create role ${name}${index} -n shop ${rule}`)
      kubectl(`create rolebinding ${name}${index} -n shop --role=${name}${index} --serviceaccount=shop:${name}`)
    }
    return envOf('shop', name)
  }

  test('builds are held against them, and no value is printed', async () => {
    const result = await audit(['-n', 'shop', '--format=json'])
    expect(found(result)).toEqual([
      'env env-key',
      'loop trigger-loop',
      'source source-secret-key',
      'stream image-stream-missing',
      'tag image-tag-missing',
      'typo object-missing',
    ])
    expect([result.stderr, /hunter2|aHVudGVyMg/.test(result.stdout)]).toEqual([
      expect.stringMatching(/^buildgate: policy: none.*\n$/),
      false,
    ])
  })

  test.each([
    ['list', ['typo object-missing'], 'get'],
    ['get', ['matched ssh-secret', 'source source-secret-key', 'typo object-missing'], 'list'],
  ])('the right to %s Secrets is used by itself', async (verb, findings, lacking) => {
    const result = await audit(['-n', 'shop', '--format=json'], account(verb, `--verb=${verb} --resource=secrets`))
    expect(found(result)).toEqual(findings)
    expect(result.stderr).toContain(`not allowed to ${lacking} Secrets in namespace shop`)
    expect(result.stderr).toContain('not allowed to list ImageStreams in 2 namespaces')
  })

  const strict = { selector: { matchLabels: { tier: 'strict' } }, rules: { 'object-missing': 'error' } }

  test("the namespace's labels choose the policy's entry, where they can be read", async () => {
    const flags = ['-n', 'shop', `--policy=${policyAt({ namespaces: [strict] })}`]
    expect((await audit(flags)).status).toBe(1)
    expect(await audit(flags, account('blind', '--verb=list --resource=secrets'))).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("get Namespaces in namespace shop, so the policy's selectors were passed over"),
    })
  })

  test('--against lists what a change would newly deny and admit, by modes too', async () => {
    const next = policyAt({ namespaces: [strict, { match: ['two'], mode: 'warn' }] })
    const flags = ['-A', `--policy=${next}`, `--against=${policyAt({})}`]
    const [json, text] = await Promise.all([audit([...flags, '--format=json']), audit(flags)])
    const { denied, admitted, summary } = JSON.parse(json.stdout)
    expect([json.status, summary]).toEqual([1, { builds: 1108, denied: 1, admitted: 3, stillDenied: 8 }])
    expect([denied[0], admitted[0]]).toMatchObject([
      { namespace: 'shop', name: 'typo', findings: [{ rule: 'object-missing' }] },
      { namespace: 'two', findings: [{ rule: 'destination-path' }] },
    ])
    expect(text.stdout).toMatch(
      /^newly denied: BuildConfig shop\/typo\n {2}object-missing: spec.output.*newly admitted: /s,
    )
    expect((await audit(['-n', 'shop', `--policy=${policyAt({})}`, `--against=${next}`])).status).toBe(0)
  })
})

/** The real CRDs, from the Go modules that publish them. Go keeps those in its own cache. */
const CRDS = {
  'wgpolicyk8s.io': [
    'github.com/kyverno/kyverno@v1.19.1',
    'config/crds/policyreport/wgpolicyk8s.io_policyreports.yaml',
  ],
  'openreports.io': ['github.com/openreports/reports-api@v0.2.1', 'config/crd/openreports.io_reports.yaml'],
}

describe.each([...REPORT_APIS])('the reports of %s', (group, { apiVersion, kind }) => {
  const resource = `${kind.toLowerCase()}s.${group}`
  const api = `--report-api=${group}`
  const stored = () => get(`${resource} -A`).items.map(({ metadata }) => `${metadata.namespace}/${metadata.name}`)

  test('cannot be published without their CRD', async () => {
    expect(await audit(['-A', '--publish', api])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('install their CRD'),
    })
  })

  test('are split so that kubectl apply takes them, with every field', async () => {
    const [module, file] = CRDS[group]
    const { Dir } = JSON.parse(must('go', ['mod', 'download', '-json', module], { cwd: scratch() }))
    kubectl('create -f -', readFileSync(join(Dir, file), 'utf8'))
    await plane.waitFor(`/apis/${apiVersion}/${kind.toLowerCase()}s`)
    const { status, stdout } = await audit(['-n', 'one', '--format=policyreport', api])
    kubectl('apply --validate=strict -f -', stdout)
    const { items } = get(`${resource} -n one`)
    const total = (result) => items.reduce((sum, { summary }) => sum + summary[result], 0)
    expect([status, items.length, total('pass'), total('fail'), total('warn')]).toEqual([1, 2, 791, 8, 1])
    expect(items.flatMap(({ results }) => results).find(({ result }) => result === 'warn')).toMatchObject({
      policy: 'object-missing',
      resources: [{ kind: 'BuildConfig', name: 'app-7', uid: get('buildconfig app-7 -n one').metadata.uid }],
    })
  })

  test('are kept current by --publish, which removes its own stale ones and no others', async () => {
    const report = (name, manager) => ({
      apiVersion,
      kind,
      metadata: { name, namespace: 'default', labels: { 'app.kubernetes.io/managed-by': manager } },
    })
    kubectl('create -f -', {
      apiVersion: 'v1',
      kind: 'List',
      items: [report('buildgate-1', 'buildgate'), report('theirs', 'kyverno')],
    })
    const policy = `--policy=${policyAt({ rules: { 'object-missing': 'off' } })}`
    expect((await audit(['-n', 'one', '--publish', api, policy])).stdout).toBe('wrote 2 reports and removed 0\n')
    expect(get(`${resource} -n one`).items.map(({ summary }) => summary.warn)).toEqual([0, 0])
    expect(await audit(['-A', '--publish', api])).toMatchObject({
      status: 0,
      stdout: 'wrote 5 reports and removed 1\n',
    })
    expect(stored().filter((name) => name.startsWith('default/'))).toEqual(['default/theirs'])
  })

  test('that may not be written fail the run', async () => {
    kubectl(`create role ${group} -n one --verb=list --resource=${resource}`)
    kubectl(`create rolebinding ${group} -n one --role=${group} --serviceaccount=one:reader`)
    expect(await audit(['-n', 'one', '--publish', api], envOf('one', 'reader'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('but 2 writes failed: the cluster answered 403'),
    })
  })
})
