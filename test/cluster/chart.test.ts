// One release of the chart through its life, with its own commands and rights. The tests run in order.
import { describe, expect, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { startCluster } from '../support/cluster.js'
import { collector, TRACE_ID, traceparent } from '../support/collector.js'
import { kubeletFor } from '../support/installation.js'
import { issuersFor } from '../support/issuers.js'
import { buildConfig, reviewOf } from '../support/objects.js'
import { until } from '../support/programs.js'

const cluster = await startCluster(['cert-manager.io', 'Issuer'], ['cert-manager.io', 'Certificate'])
const { plane, kubectl, tryKubectl, helm } = cluster
helm('install buildgate deploy/chart -n buildgate --create-namespace --set certificates=openshift')
const [gate, issuers] = [kubeletFor(cluster), await issuersFor(cluster)]
const doomed = buildConfig({ runPolicy: 'x' }, { metadata: { name: 'shop' } })
const create = (namespace, headers) =>
  plane.call('POST', `${BUILDS}/namespaces/${namespace}/buildconfigs?dryRun=All`, doomed, headers)

/** Upgrades, does what the cluster then would, and waits until a review gets through. */
async function upgrade(values) {
  helm('upgrade buildgate deploy/chart -n buildgate --reset-values -f -', values)
  await issuers.reconcile()
  if (values.certificates === 'self-managed') expect(await gate.syncCertificates().done).toMatchObject({ status: 0 })
  await gate.replicas.at(-1)?.kill()
  await Promise.all([gate.projectSecret(), gate.projectPolicy()])
  const replica = await gate.startReplica(`--host=${gate.service.host}`, `--port=${gate.service.port}`)
  await gate.untilDenying()
  return replica
}

describe('the issuer of the certificate changes', () => {
  test('to self-managed, from a release in which every issuer kept buildgate-tls', async () => {
    await issuers.issueAsOpenShift('buildgate-tls')
    await issuers.reconcile()
    await upgrade({ certificates: 'self-managed' })
  })

  // Each of the six changes, once.
  test.each(['openshift', 'cert-manager', 'self-managed', 'cert-manager', 'openshift', 'self-managed'])(
    'and on to %s',
    async (certificates) => {
      const { logs } = await upgrade({ certificates })
      await until(() => logs().some(({ verdict }) => verdict === 'denied'))
    },
  )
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
  kubectl('create -f -', buildConfig({ runpolicy: 'x' }))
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
