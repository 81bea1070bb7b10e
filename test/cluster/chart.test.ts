// One release of the chart through its life, with its own commands and rights. The tests run in order.
import { afterAll, describe, expect, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { balancer } from '../support/balancer.js'
import { startCluster } from '../support/cluster.js'
import { collector, TRACE_ID, traceparent } from '../support/collector.js'
import { kubeletFor } from '../support/installation.js'
import { issuersFor } from '../support/issuers.js'
import { buildConfig, reviewOf } from '../support/objects.js'
import { startBuildgate, until } from '../support/programs.js'
import { callsLostDuring } from '../support/traffic.js'

const cluster = await startCluster(['cert-manager.io', 'Issuer'], ['cert-manager.io', 'Certificate'])
const { plane, kubectl, tryKubectl, helm } = cluster
helm('install buildgate deploy/chart -n buildgate --create-namespace --set certificates=openshift')
const [gate, issuers] = [kubeletFor(cluster), await issuersFor(cluster)]
const doomed = buildConfig({ runPolicy: 'x' }, { metadata: { name: 'shop' } })
const create = (namespace, headers) =>
  plane.call('POST', `${BUILDS}/namespaces/${namespace}/buildconfigs?dryRun=All`, doomed, headers)

const service = await balancer(gate.service)
afterAll(service.close)
const DEPLOYMENT = '/apis/apps/v1/namespaces/buildgate/deployments/buildgate'
const read = async (path) => JSON.parse((await plane.call('GET', path)).text)

/** What the Deployment's controller and the kubelet do: once it is not paused, a new replica replaces the old. */
async function rollOut() {
  await until(async () => !(await read(DEPLOYMENT)).spec.paused)
  await Promise.all([gate.projectSecret(), gate.projectPolicy()])
  const old = gate.replicas.at(-1)
  service.endpoints.add((await gate.startReplica('--shutdown-delay=0.3')).port)
  service.endpoints.delete(old?.port)
  old?.running.child.kill('SIGTERM')
  await old?.running.done
  const { metadata, spec } = await read(DEPLOYMENT)
  const counts = ['replicas', 'updatedReplicas', 'readyReplicas', 'availableReplicas'].map((key) => [
    key,
    spec.replicas,
  ])
  const status = { observedGeneration: metadata.generation, ...Object.fromEntries(counts) }
  expect((await plane.call('PUT', `${DEPLOYMENT}/status`, { metadata, spec, status })).status).toBe(200)
}

/** Upgrades, and does what the cluster then would, with the release's own Jobs. */
async function upgrade(values) {
  const { status, stderr } = await cluster.startHelm(
    'upgrade buildgate deploy/chart -n buildgate --reset-values -f -',
    values,
  ).done
  expect(status, stderr).toBe(0)
  const { items } = await read('/apis/batch/v1/namespaces/buildgate/jobs')
  const flagsOf = (name) => (name.startsWith('buildgate-issuer') ? ['--overlap=1'] : [])
  const jobs = await Promise.all(items.map(({ metadata: { name } }) => gate.startJob(name, ...flagsOf(name))))
  try {
    await issuers.reconcile()
    await rollOut()
    for (const { done } of jobs) expect(await done).toMatchObject({ status: 0 })
  } finally {
    for (const { child } of jobs) child.kill()
  }
  await issuers.reconcile()
  return jobs.length
}

const annotations = () => cluster.get('validatingwebhookconfiguration buildgate').metadata.annotations

describe('the issuer of the certificate changes', () => {
  afterAll(() => plane.call('DELETE', `${BUILDS}/namespaces/demo/builds`))

  test('to self-managed, from a release in which every issuer kept buildgate-tls', async () => {
    await issuers.issueAsOpenShift('buildgate-tls')
    await issuers.reconcile()
    await upgrade({ certificates: 'self-managed' })
    await gate.untilDenying()
  })

  // Each of the six changes, once.
  test.each([
    ['openshift', 'service.beta.openshift.io/inject-cabundle'],
    ['cert-manager', 'cert-manager.io/inject-ca-from'],
    ['self-managed'],
    ['cert-manager', 'cert-manager.io/inject-ca-from'],
    ['openshift', 'service.beta.openshift.io/inject-cabundle'],
    ['self-managed'],
  ])('and on to %s, and no call is lost', async (certificates, ...injector) => {
    expect(await callsLostDuring(plane, () => upgrade({ certificates }))).toEqual([])
    expect(
      gate.replicas
        .at(-1)
        .logs()
        .map(({ verdict }) => verdict),
    ).toContain('denied')
    expect(Object.keys(annotations()).filter((key) => !key.startsWith('meta.helm.sh'))).toEqual(injector)
  })

  test('back again, after a change whose Job never ran', async () => {
    const lost = await callsLostDuring(plane, async () => {
      await cluster.startHelm('upgrade buildgate deploy/chart -n buildgate --set certificates=openshift').done
      await issuers.reconcile()
      expect((await read(DEPLOYMENT)).spec.paused).toBe(true)
      await upgrade({ certificates: 'self-managed' })
    })
    expect(lost).toEqual([])
  })
})

test("the server and audit follow the policy's includes, and the next upgrade removes the issuer's Job", async () => {
  await upgrade({ certificates: 'openshift' })
  const policyFiles = { 'teams/demo.yaml': { namespaces: [{ match: ['demo'], mode: 'warn' }] } }
  expect(await upgrade({ certificates: 'openshift', policy: { include: ['teams/*.yaml'] }, policyFiles })).toBe(0)
  expect((await create('demo')).status).toBe(201)
  const env = { KUBECONFIG: plane.kubeconfig() }
  const audit = await startBuildgate(['audit', '-n', 'buildgate', '--installed-policy'], { env }).done
  expect([audit.status, audit.stderr]).toEqual([0, expect.not.stringContaining('matches no file')])
})

test.each([
  ['wgpolicyk8s.io', 'PolicyReport', 'v1alpha2', false],
  ['openreports.io', 'Report', 'v1alpha1', true],
])('the CronJob keeps the reports of %s current, with its own rights', async (api, kind, version, readSecrets) => {
  await plane.serveKind(api, kind, version)
  await upgrade({ certificates: 'openshift', policyReports: { enabled: true, api, readSecrets } })
  async function published() {
    const { status, stderr } = await gate.runCronJob('buildgate-reports')
    expect(status, stderr).toBe(0)
    return cluster.get(`${kind}.${api} -A`).items.flatMap(({ results }) => results)
  }
  kubectl('create -n kube-system -f -', doomed)
  // kubectl would block this process, which passes the review on.
  await plane.call('POST', `${BUILDS}/namespaces/demo/buildconfigs`, buildConfig({ runpolicy: 'x' }))
  // The registration excludes kube-system.
  expect((await published()).map(({ rule }) => rule)).toEqual(['unknown-field'])
  for (const namespace of ['kube-system', 'demo']) kubectl(`delete buildconfig shop -n ${namespace}`)
  expect(await published()).toEqual([])
  const account = 'system:serviceaccount:buildgate:buildgate-reports'
  expect(tryKubectl(`auth can-i list secrets -A --as=${account}`).stdout).toBe(readSecrets ? 'yes\n' : 'no\n')
})

describe('with a selector and traces', async () => {
  const sink = await collector()
  const env = Object.entries({ ...sink.env, OTEL_BSP_SCHEDULE_DELAY: '50' }).map(([name, value]) => ({ name, value }))
  const policy = { namespaces: [{ selector: { matchLabels: { tier: 'sandbox' } }, mode: 'warn' }] }
  const untilStatus = (namespace, status) => until(async () => (await create(namespace)).status === status)

  test('a label changes the verdict, under rights that reach no further', async () => {
    await upgrade({ certificates: 'openshift', watchNamespaces: true, policy, env })
    kubectl('create -f -', {
      apiVersion: 'v1',
      kind: 'Namespace',
      metadata: { name: 'play', labels: { tier: 'sandbox' } },
    })
    await untilStatus('play', 201)
    kubectl('label namespace demo tier=sandbox')
    await untilStatus('demo', 201)
    kubectl('label namespace demo tier-')
    await untilStatus('demo', 403)
    for (const action of ['patch namespaces', 'list secrets -n buildgate'])
      expect(tryKubectl(`auth can-i ${action} --as=system:serviceaccount:buildgate:buildgate`).stdout).toBe('no\n')
  })

  test("a span continues the API server's trace", async () => {
    await create('demo', traceparent())
    const span = await until(() => sink.spans().find(({ traceId }) => traceId === TRACE_ID))
    expect(span.name).toBe('POST /validate')
  })

  test('while the API server is away the labels hold, and afterwards they are followed again', async () => {
    const { call, probe, logs } = gate.replicas.at(-1)
    const allows = async (namespace) =>
      (await call('/validate', reviewOf(doomed, { namespace }), { rejectUnauthorized: false })).response.allowed
    await plane.whileAway(async () => {
      await until(() => logs().some(({ msg }) => msg.startsWith('cannot watch namespaces')))
      expect([(await probe('/readyz')).status, await allows('play'), await allows('unseen')]).toEqual([
        200,
        true,
        false,
      ])
    })
    kubectl('label namespace play tier-')
    await untilStatus('play', 403)
    sink[Symbol.dispose]()
  })
})
