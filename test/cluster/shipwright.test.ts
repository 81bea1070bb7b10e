// Shipwright's real CRDs on a real API server, with the chart's registration. The tests run in order.
import { readFileSync } from 'node:fs'
import https from 'node:https'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { reservePort } from '../../scripts/ports.js'
import { SHIPWRIGHT_MODULE, shipwrightFiles } from '../../scripts/schema/shipwright.js'
import { validate } from '../../src/index.js'
import { startCluster } from '../support/cluster.js'
import { kubeletFor } from '../support/installation.js'
import { base64, ca, leafFor } from '../support/mock-api.js'
import { yaml } from '../support/objects.js'
import { must, scratch, startBuildgate, until } from '../support/programs.js'
import { build, buildRun, inlineRun, params, SPEC, secretAt, strategy } from '../support/shipwright.js'

const cluster = await startCluster()
const { plane, kubectl, helm, envOf } = cluster
const { Dir } = JSON.parse(must('go', ['mod', 'download', '-json', SHIPWRIGHT_MODULE], { cwd: scratch() }))
const CRDS = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions'
const RESOURCES = ['builds', 'buildruns', 'buildstrategies', 'clusterbuildstrategies']

/** Stands in for Shipwright's conversion webhook, for the fields that these tests write. It converts only to v1beta1. */
function converted({ kind, spec, ...object }, apiVersion) {
  if (apiVersion.endsWith('alpha1')) return { ...object, kind, apiVersion }
  const { source, buildRef, ...rest } = spec
  const own =
    kind === 'Build'
      ? { source: { type: 'Git', git: { url: source.url, cloneSecret: source.credentials?.name } } }
      : { build: buildRef ?? {} }
  return { ...object, kind, apiVersion, spec: { ...rest, ...own } }
}

const converter = https.createServer(await leafFor('127.0.0.1'), async (call, reply) => {
  const { request, ...review } = await json(call)
  const convertedObjects = request.objects.map((object) => converted(object, request.desiredAPIVersion))
  const response = { uid: request.uid, result: { status: 'Success' }, convertedObjects }
  reply.setHeader('content-type', 'application/json').end(JSON.stringify({ ...review, response }))
})
const port = await reservePort()
converter.listen(port, '127.0.0.1')
afterAll(() => void converter.close().closeAllConnections())

function pathOf({ apiVersion, kind }, namespace = 'demo') {
  const scope = kind.startsWith('Cluster') ? '' : `/namespaces/${namespace}`
  return `/apis/${apiVersion}${scope}/${kind.toLowerCase().replace(/y$/, 'ie')}s`
}
const tryCreate = (object) => plane.call('POST', `${pathOf(object)}?dryRun=All&fieldValidation=Strict`, object)
async function store(object, namespace = 'demo') {
  const { status, text } = await plane.call('POST', pathOf(object, namespace), object)
  expect(status, text).toBe(201)
  return JSON.parse(text)
}
const audit = (flags, env = { KUBECONFIG: plane.kubeconfig() }) =>
  startBuildgate(['audit', '--format=json', ...flags], { env, cwd: scratch() }).done
const placesIn = (stdout) => JSON.parse(stdout).findings.map(({ file, rule }) => `${file} ${rule}`)

const VALUES = { policy: { volumes: { deniedSecrets: ['prod-*'] } } }
helm('install buildgate deploy/chart -n buildgate --create-namespace -f -', VALUES)
const gate = kubeletFor(cluster)
kubectl('create serviceaccount reader -n demo')
kubectl('create role openshift -n demo --verb=list --resource=buildconfigs,builds.build.openshift.io')
kubectl('create rolebinding openshift -n demo --role=openshift --serviceaccount=demo:reader')
const reader = envOf('demo', 'reader')

test('the committed schemas are those of the pinned release', () => {
  for (const [file, content] of Object.entries(shipwrightFiles(Dir))) expect(readFileSync(file, 'utf8')).toBe(content)
})

test('audit says nothing of Shipwright in a cluster without it, to a user with few rights too', async () => {
  expect(await audit(['-n', 'demo'], reader)).toMatchObject({
    status: 0,
    stderr: expect.not.stringMatching(/shipwright|BuildRun/i),
  })
})

describe('with the CRDs', () => {
  beforeAll(async () => {
    for (const resource of RESOURCES) {
      const crd = yaml(readFileSync(join(Dir, `deploy/crds/shipwright.io_${resource}.yaml`), 'utf8'))
      crd.spec.conversion.webhook.clientConfig = { url: `https://127.0.0.1:${port}`, caBundle: base64(ca.cert) }
      expect((await plane.call('POST', CRDS, crd)).status).toBe(201)
    }
    for (const resource of RESOURCES) await plane.waitFor(`/apis/shipwright.io/v1beta1/${resource}`)
  })

  test.each([
    [201, build()],
    [201, build({ timeout: '1h30m', retention: { failedLimit: 10_000 }, env: null })],
    [201, inlineRun({ volumes: [{ name: 'a', emptyDir: { sizeLimit: 5 } }] })],
    [422, build({ output: {} })],
    [422, build({ source: { git: SPEC.source.git } })],
    [422, build({ timeout: 600 })],
    [422, build({ retention: { failedLimit: 0 } })],
    [422, build(params({ 'no-cache': true }))],
    [422, build({ output: { ...SPEC.output, vulnerabilityScan: { ignore: { severity: 'critical' } } } })],
    [422, build({}, { name: 'Shop' })],
    [422, buildRun({ build: undefined })],
    [422, inlineRun({ strategy: {} })],
    [400, build({ paramValue: [] })],
  ])('the API server answers %i where we do (%#)', async (status, object) => {
    const { allowed, findings } = validate(JSON.parse(JSON.stringify(object)))
    expect([(await tryCreate(object)).status, allowed ? (findings.length > 0 ? 400 : 201) : 422]).toEqual([
      status,
      status,
    ])
  })

  test('audit judges Builds and BuildRuns against the strategies of the cluster', async () => {
    kubectl('create namespace other')
    await store(strategy())
    await store(strategy({ kind: 'BuildStrategy', parameters: [{ name: 'team' }] }), 'other')
    await store(build())
    await store(build(secretAt('certs'), { name: 'entitled' }))
    await store(build(params({ 'shp-a': 'b' }), { name: 'old', finalizers: ['example.com/hold'] }))
    await store(build({ strategy: { name: 'buildah' } }, { name: 'no-kind' }))
    await store(buildRun(secretAt('cache')))
    await store(build({ strategy: { name: 'buildah' } }), 'other')
    await store(buildRun(params({ team: 'a' })), 'other')
    const finished = await store(buildRun(secretAt('cache'), { name: 'done' }))
    const condition = { type: 'Succeeded', status: 'False', reason: 'a', message: 'a' }
    finished.status = { conditions: [{ ...condition, lastTransitionTime: '2026-01-01T00:00:00Z' }] }
    expect((await plane.call('PUT', `${pathOf(finished)}/done/status`, finished)).status).toBe(200)

    const { status, stdout, stderr } = await audit(['-A'])
    expect([status, JSON.parse(stdout).summary.builds]).toEqual([1, 7])
    expect(placesIn(stdout)).toEqual([
      'demo/builds.shipwright.io/entitled shipwright-volume-writable',
      'demo/builds.shipwright.io/no-kind shipwright-strategy-missing',
      'demo/builds.shipwright.io/old shipwright-parameter',
      'demo/buildruns/shop-1 shipwright-volume',
    ])
    expect(stderr).toContain('left out 1 finished BuildRun')
  })

  test("a PolicyReport names Shipwright's API", async () => {
    const { stdout } = await audit(['-n', 'other', '--format=policyreport'])
    expect(JSON.parse(stdout).items[0].results.map(({ resources }) => resources[0])).toMatchObject([
      { apiVersion: 'shipwright.io/v1beta1', kind: 'Build' },
      { apiVersion: 'shipwright.io/v1beta1', kind: 'BuildRun' },
    ])
  })

  test('without the right to list them, audit says so and goes on', async () => {
    expect(await audit(['-n', 'demo'], reader)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('not allowed to list Shipwright Builds in namespace demo, so they were not'),
    })
  })

  test('without the right to list ClusterBuildStrategies, it says so, and takes --strategies', async () => {
    kubectl('create role shipwright -n demo --verb=list --resource=builds.shipwright.io,buildruns,buildstrategies')
    kubectl('create rolebinding shipwright -n demo --role=shipwright --serviceaccount=demo:reader')
    const given = scratch({ 'buildah.json': JSON.stringify(strategy()) })
    const [bare, helped] = await Promise.all(
      [[], [`--strategies=${given}`]].map((flags) => audit(['-n', 'demo', ...flags], reader)),
    )
    expect(bare.stderr).toMatch(/not allowed to list ClusterBuildStrategies, so .*--strategies/)
    expect([bare, helped].map(({ stdout }) => JSON.parse(stdout).summary.errors)).toEqual([1, 3])
  })

  describe('the webhook', () => {
    const denied = build(secretAt('npm', 'prod-token'), { name: 'new' })
    const alpha = (object, spec) => ({ ...object, apiVersion: 'shipwright.io/v1alpha1', spec })
    const alphaBuild = (name) => alpha(denied, { ...SPEC, source: { url: SPEC.source.git.url, credentials: { name } } })
    const run = buildRun({}, { name: 'new' })

    test('is not called by default', async () => {
      expect(await gate.syncCertificates().done).toMatchObject({ status: 0 })
      await Promise.all([gate.projectSecret(), gate.projectPolicy()])
      await gate.startReplica(`--host=${gate.service.host}`, `--port=${gate.service.port}`)
      await gate.untilDenying()
      expect((await tryCreate(denied)).status).toBe(201)
    })

    test('is called once the value is set', async () => {
      helm('upgrade buildgate deploy/chart -n buildgate --reuse-values --set shipwright=true')
      await until(async () => (await tryCreate(denied)).status === 403)
    })

    test.each([
      ['a denied Secret', denied, /this Shipwright Build has 1 error.*spec.volumes\[0\].secret.secretName/s],
      ['every fault at once', build({ ...params({ 'shp-a': 'b' }), env: [{ name: '' }] }), /has 2 errors/],
      ['a name and a spec', buildRun({ build: { name: 'shop', spec: SPEC } }), /both build.name and build.spec/],
      ['a denied Secret in v1alpha1', alphaBuild('prod-git'), /spec.source.git.cloneSecret/],
      ['a v1alpha1 BuildRun of nothing', alpha(run, {}), /neither build.name nor build.spec/],
    ])('denies %s', async (_, object, message) => {
      expect(JSON.parse((await tryCreate(object)).text)).toMatchObject({
        code: 403,
        message: expect.stringMatching(message),
      })
    })

    test.each([
      ['a sound Build', build({}, { name: 'new' })],
      ['what only the strategy shows', build(secretAt('certs'), { name: 'new' })],
      ['a sound v1alpha1 Build', alphaBuild('git')],
      ['a sound v1alpha1 BuildRun', alpha(run, { buildRef: { name: 'shop' } })],
    ])('admits %s', async (_, object) => expect((await tryCreate(object)).status).toBe(201))

    test('denies only what an update adds', async () => {
      const patch = async (body) => {
        const headers = { 'content-type': 'application/merge-patch+json' }
        return (await plane.call('PATCH', `${pathOf(denied)}/old`, body, headers)).status
      }
      expect(await patch({ spec: { timeout: '5m' } })).toBe(200)
      expect(await patch({ spec: secretAt('npm', 'prod-token') })).toBe(403)
      expect(await patch({ metadata: { finalizers: null } })).toBe(200)
    })
  })

  test('audit needs no OpenShift, and then fails where it may not list', async () => {
    for (const resource of ['builds', 'buildconfigs'])
      await plane.call('DELETE', `${CRDS}/${resource}.build.openshift.io`)
    await until(async () => (await plane.call('GET', '/apis/build.openshift.io')).status === 404)
    const [all, forbidden] = await Promise.all([audit(['-n', 'other']), audit(['-n', 'other'], reader)])
    expect([all.status, JSON.parse(all.stdout).summary.builds]).toEqual([0, 2])
    expect(forbidden).toMatchObject({ status: 2, stderr: expect.stringContaining('list builds.shipwright.io') })
  })
})
