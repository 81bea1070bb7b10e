// The shipped registrations, unchanged and through their Service. The tests run in order, as an install would.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { startCluster } from '../support/cluster.js'
import { install } from '../support/installation.js'
import {
  asBuild,
  buildConfig,
  cases,
  DIGEST,
  edited,
  labelledPod,
  policyFile,
  ROOT,
  secretVolume,
  stockPod,
  withVolumes,
  yaml,
} from '../support/objects.js'
import { scratch, startBuildgate, until } from '../support/programs.js'
import { mixedCalls, objectOf, sendAll } from '../support/traffic.js'

const cluster = await startCluster(['image.openshift.io', 'ImageStream'])
const { kubectl, tryKubectl, get } = cluster
const named = (name, object) => ({ ...object, metadata: { ...object.metadata, name, namespace: 'demo' } })
const COLLIDING = withVolumes(secretVolume('a', 'shared'), secretVolume('b', 'shared'))
for (const name of ['old', 'older']) {
  kubectl('create -f -', { ...COLLIDING, metadata: { name, namespace: 'default', finalizers: ['example.com/hold'] } })
}
const gate = await install(cluster)
const create = (object, flags = '') => tryKubectl(`create -f - -o json ${flags}`.trim(), object)
const stored = (object) => JSON.parse(kubectl('create -f - -o json', object))
const RELEASE = ['--type=merge', '-p', '{"metadata":{"finalizers":null}}']

describe('while no replica is up', () => {
  test('builds wait, and unlabelled pods are created', async () => {
    await until(() => create(buildConfig(), '--dry-run=server').stderr.includes('failed calling webhook'))
    await until(() => create(labelledPod([]), '--dry-run=server').stderr.includes('failed calling webhook'))
    expect(create({ ...labelledPod([]), metadata: { name: 'plain', namespace: 'demo' } }).status).toBe(0)
  })

  test('an old violator is relabelled, finalised and deleted', () => {
    kubectl('label buildconfig older team=a')
    kubectl('delete buildconfig older --wait=false')
    kubectl(['patch', 'buildconfig', 'older', ...RELEASE])
    expect(tryKubectl('get buildconfig older').stderr).toContain('NotFound')
  })
})

describe('certs sync', () => {
  test('two runs at once agree, under the shipped RBAC, and write only caBundle', async () => {
    const registrations = () =>
      get('validatingwebhookconfigurations,mutatingwebhookconfigurations').items.flatMap(({ webhooks }) => webhooks)
    const before = registrations()
    const runs = await Promise.all([gate.syncCertificates().done, gate.syncCertificates().done])
    expect(runs).toMatchObject([
      { status: 0, stderr: '' },
      { status: 0, stderr: '' },
    ])
    const caBundle = get('secret buildgate-tls -n buildgate').data['ca.crt']
    expect(registrations()).toEqual(
      before.map((hook) => ({ ...hook, clientConfig: { ...hook.clientConfig, caBundle } })),
    )
    kubectl('apply -k deploy/overlays/self-managed')
    expect(registrations().map(({ clientConfig }) => clientConfig.caBundle)).toEqual(before.map(() => caBundle))
  })

  test.each([
    'list secrets -n buildgate',
    'get secrets/other -n buildgate',
    'delete secrets/buildgate-tls -n buildgate',
    'create secrets -n demo',
    'patch validatingwebhookconfigurations/other',
    'create mutatingwebhookconfigurations',
    'delete mutatingwebhookconfigurations/buildgate',
    'create pods -n buildgate',
  ])('its account may not %s', (action) => {
    expect(tryKubectl(`auth can-i ${action} --as=system:serviceaccount:buildgate:buildgate-certs`).stdout).toBe('no\n')
  })

  test('beyond its rights it fails in one line', async () => {
    expect(await gate.syncCertificates('--secret=other').done).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^buildgate: the cluster answered 403.*\n$/),
    })
  })
})

describe('with a replica up', () => {
  test('a bad BuildConfig is denied, readably', async () => {
    await gate.projectSecret()
    await gate.projectPolicy()
    await gate.startReplica(`--host=${gate.service.host}`, `--port=${gate.service.port}`)
    await gate.untilDenying()
    const { status, stderr } = tryKubectl('apply -f -', COLLIDING)
    expect(status).toBe(1)
    expect(stderr).toMatch(
      /denied the request: this BuildConfig has 1 error:\n- spec.strategy.dockerStrategy.volumes\[1\]\S*: .* \[volume-source-collision\]\n$/,
    )
  })

  test('warnings are shown, and a sound build gets no finding', () => {
    expect(
      create(named('warned', buildConfig({ strategy: { dockerStrategy: { dockerFilePath: 'a' } } }))),
    ).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^Warning: .*dockerfilePath.*\[unknown-field\]\n$/),
    })
    expect(create(named('sound', withVolumes(secretVolume('a'))))).toMatchObject({ status: 0, stderr: '' })
  })

  test('dry runs are judged, and store nothing', () => {
    expect([COLLIDING, buildConfig()].map((object) => create(object, '--dry-run=server').status)).toEqual([1, 0])
    expect(tryKubectl('get buildconfig shop -n demo').stderr).toContain('NotFound')
  })

  test('an old violator can be edited, but not made worse, and is finalised and deleted', () => {
    const patch = (spec) => tryKubectl(['patch', 'buildconfig', 'old', '--type=merge', '-p', JSON.stringify({ spec })])
    kubectl('label buildconfig old team=a')
    expect(patch({ runPolicy: 'Parallel' })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^Warning: .*volume-source-collision/),
    })
    expect(patch({ runPolicy: 'x' })).toMatchObject({ status: 1, stderr: expect.stringContaining('has 1 error') })
    kubectl('delete buildconfig old --wait=false')
    kubectl(['patch', 'buildconfig', 'old', ...RELEASE])
    expect(tryKubectl('get buildconfig old').stderr).toContain('NotFound')
  })

  test('every stock pod is admitted in silence, with no patch', async () => {
    const pods = cases('pods').map(({ pod }, index) => named(`stock-${index}`, pod))
    const result = tryKubectl('create --dry-run=server -f -', { apiVersion: 'v1', kind: 'List', items: pods })
    expect(result).toMatchObject({ status: 0, stderr: '' })
    const decisions = () => gate.replicas[0].logs().filter(({ name }) => name?.startsWith('stock-'))
    await until(() => decisions().length === 2 * pods.length)
    expect(new Set(decisions().map(({ verdict }) => verdict))).toEqual(new Set(['allowed']))
  })

  test("OpenShift's pod is stored with the mounts that it lacked", () => {
    const isUsers = ({ name }) => name.endsWith('-user-build-volume')
    const bare = edited(stockPod(), ({ spec }) => {
      spec.volumes = spec.volumes.filter((volume) => !isUsers(volume))
      spec.containers[0].volumeMounts = spec.containers[0].volumeMounts.filter((mount) => !isUsers(mount))
    })
    const wiring = ({ spec }) => [spec.volumes.filter(isUsers), spec.containers[0].volumeMounts.filter(isUsers)]
    const mended = wiring(stored(named('bare', bare)))
    expect([mended, mended[1].length]).toEqual([wiring(stored(named('stock', stockPod()))), 3])
  })

  test("the Job example's pod is stored with its mounts and its mounts.conf, and can be relabelled", () => {
    const { template } = yaml(readFileSync('deploy/examples/job.yaml', 'utf8')).spec
    const { metadata, spec } = stored(named('job', { apiVersion: 'v1', kind: 'Pod', ...template }))
    expect(metadata.annotations['buildgate.dev/mounts.conf']).toBe(`${ROOT}/npm-token-user-build-volume:/run/npm\n`)
    expect(spec.containers[0].volumeMounts.slice(2)).toMatchObject([
      { mountPath: `${ROOT}/npm-token-user-build-volume`, readOnly: true },
      { mountPath: '/etc/containers/mounts.conf', readOnly: true },
    ])
    expect(tryKubectl('label pod job -n demo team=a')).toMatchObject({ status: 0, stderr: '' })
  })

  test.each([
    ['a labelled', 'job', 'npm-token-user-build-volume'],
    ["OpenShift's", 'stock', stockPod().spec.volumes.at(-1).name],
  ])('an ephemeral container may join %s pod, but not mount over its volumes', (_, pod, name) => {
    const add = (volumeMounts) => {
      const spec = { ephemeralContainers: [{ name: 'debug', image: 'busybox', volumeMounts }] }
      return tryKubectl([
        'patch',
        'pod',
        pod,
        '-n',
        'demo',
        '--subresource=ephemeralcontainers',
        '-p',
        JSON.stringify({ spec }),
      ])
    }
    expect(add([{ name, mountPath: `${ROOT}/other` }]).stderr).toMatch(/denied the request.*ephemeralContainers/s)
    expect(add([])).toMatchObject({ status: 0, stderr: '' })
  })

  test('2,000 creates of mixed sizes all get their verdict', async () => {
    // The API server takes 3 MiB, the rest of the object included.
    const calls = mixedCalls(2000, 3 * 1024 * 1024 - 16 * 1024)
    const answers = await sendAll(calls, 4, async (call) => {
      const path = `${BUILDS}/namespaces/demo/buildconfigs?dryRun=All`
      const { status, text } = await cluster.plane.call('POST', path, objectOf(call))
      return status === 201 || status === 403 ? status : text
    })
    expect(answers).toEqual(calls.map(({ faults }) => (faults === 0 ? 201 : 403)))
  })

  test('a pod with a malformed annotation is denied', () => {
    expect(create(named('bad', labelledPod('- name: ['))).stderr).toContain('The annotation is malformed')
  })

  test('a Build is stored with the default volumes, and its BuildConfig without', async () => {
    const data = { 'policy.yaml': policyFile({ volumes: { defaults: [secretVolume('corp')] } }) }
    kubectl(['patch', 'configmap', 'buildgate-policy', '-n', 'buildgate', '-p', JSON.stringify({ data })])
    await gate.projectPolicy()
    await until(() => gate.replicas[0].logs().some(({ msg }) => msg === 'policy reloaded'))
    const volumes = (object) => stored(object).spec.strategy.dockerStrategy.volumes
    expect([volumes(asBuild(buildConfig())), volumes(buildConfig())]).toEqual([[secretVolume('corp')], undefined])
  })
})

describe('audit', () => {
  const image = `bad.test/node@${DIGEST}`
  const builtOn = (kind, name) => buildConfig({ strategy: { sourceStrategy: { from: { kind, name } } } })
  const inNamespace = (namespace, object) => ({ ...object, metadata: { name: 'node', namespace } })
  const audit = (...flags) =>
    startBuildgate(['audit', ...flags], { cwd: scratch(), env: { KUBECONFIG: cluster.plane.kubeconfig() } }).done
  const found = ({ stdout }) => JSON.parse(stdout).findings.map(({ file, rule }) => `${file} ${rule}`)

  beforeAll(async () => {
    const status = { tags: [{ tag: '22', items: [{ image: DIGEST, dockerImageReference: image }] }] }
    const stream = { apiVersion: 'image.openshift.io/v1', kind: 'ImageStream', status }
    const finished = { ...asBuild(builtOn('DockerImage', image)), status: { phase: 'Complete' } }
    const objects = [stream, builtOn('ImageStreamTag', 'node:22'), finished]
    const items = ['default', 'kube-system'].flatMap((namespace) => objects.map((each) => inNamespace(namespace, each)))
    kubectl('create -f -', { apiVersion: 'v1', kind: 'List', items })
    const policy = {
      images: { allowedRegistries: ['good.test'], sourcePolicy: 'more.json' },
      volumes: { defaults: [secretVolume('corp')] },
    }
    const data = { 'policy.yaml': policyFile(policy), 'more.json': '{"rules": []}' }
    kubectl(['patch', 'configmap', 'buildgate-policy', '-n', 'buildgate', '-p', JSON.stringify({ data })])
    await gate.projectPolicy()
  })

  test('finds, by the installed policy, the BuildConfig whose Builds the webhook denies', async () => {
    const build = (namespace) => ({ ...asBuild(builtOn('DockerImage', image)), metadata: { name: 'next', namespace } })
    await until(() => create(build('default'), '--dry-run=server').stderr.includes('[registry-denied]'))
    expect(create(build('kube-system'), '--dry-run=server').status).toBe(0)
    const result = await audit('-n', 'default', '--installed-policy', '--format=json')
    expect(found(result).sort()).toEqual([
      'default/buildconfigs/node object-missing',
      'default/buildconfigs/node registry-denied',
    ])
    expect(result.stderr).toMatch(
      /policy: the installed one, from ConfigMap buildgate\/buildgate-policy\n.*left out 1 finished Build/,
    )
  })

  test.each([
    [[], ['default BuildConfig']],
    [['--include-finished'], ['default BuildConfig', 'default Build']],
    [['--include-excluded'], ['default BuildConfig', 'kube-system BuildConfig']],
  ])('with %j counts %j as denied by the installed policy alone', async (flags, expected) => {
    const policy = join(scratch({ policy: policyFile() }), 'policy')
    const { stdout, stderr } = await audit('-A', `--policy=${policy}`, '--against-installed', '--format=json', ...flags)
    expect(JSON.parse(stdout).admitted.map(({ namespace, kind }) => `${namespace} ${kind}`)).toEqual(expected)
    expect(stderr.includes('left out 1 namespace (kube-system)')).toBe(!flags.includes('--include-excluded'))
  })
})
