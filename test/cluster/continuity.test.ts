// A steady stream of creates, while all that can change does. The stream never tries a call again.
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, expect, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { balancer } from '../support/balancer.js'
import { startCluster } from '../support/cluster.js'
import { install } from '../support/installation.js'
import { buildConfig, policyFile } from '../support/objects.js'
import { until } from '../support/programs.js'
import { callsLostDuring } from '../support/traffic.js'

const cluster = await startCluster()
const gate = await install(cluster)
await gate.syncCertificates().done
await gate.projectSecret()
await gate.projectPolicy()
const service = await balancer(gate.service)
afterAll(service.close)

async function startReplica() {
  // A replica that stops waits this long for connections that the API server opened and never used.
  const replica = await gate.startReplica('--shutdown-delay=2', '--request-timeout=4')
  service.endpoints.add(replica.port)
  return replica
}

let serving = [await startReplica(), await startReplica()]
await gate.untilDenying()

const lostDuring = (change) => callsLostDuring(cluster.plane, change)

const served = () => Promise.all(serving.map(async ({ probe }) => (await probe('/readyz')).certificate.fingerprint256))

async function deliverSecret() {
  const fingerprint = await gate.projectSecret()
  await until(async () => (await served()).every((own) => own === fingerprint))
}

/** An open connection never checks a certificate again. A burst of calls makes the API server open new ones. */
async function forceHandshakes() {
  const create = () => cluster.plane.call('POST', `${BUILDS}/namespaces/demo/buildconfigs?dryRun=All`, buildConfig())
  const before = service.accepted()
  for (let burst = 16; service.accepted() === before; burst *= 2) {
    expect(burst).toBeLessThan(1024)
    const answers = await Promise.all(Array.from({ length: burst }, create))
    expect(answers.filter(({ status }) => status !== 201)).toEqual([])
  }
}

test('a leaf rotation loses no call', async () => {
  const before = await served()
  const lost = await lostDuring(async () => {
    expect((await gate.syncCertificates('--renew').done).status).toBe(0)
    await deliverSecret()
    await forceHandshakes()
  })
  expect([lost, (await served()).includes(before[0])]).toEqual([[], false])
})

test('a CA rotation loses no call', async () => {
  const bundle = () => cluster.get('mutatingwebhookconfiguration buildgate').webhooks[0].clientConfig.caBundle
  const before = Buffer.from(bundle(), 'base64').toString()
  const lost = await lostDuring(async () => {
    const sync = gate.syncCertificates('--rotate-ca', '--overlap=5', '--wait')
    await until(() => sync.stdout.includes('switched the certificate'))
    await forceHandshakes()
    await deliverSecret()
    expect((await sync.done).stdout).toContain('dropped the old CA')
  })
  expect(lost).toEqual([])
  expect(Buffer.from(bundle(), 'base64').toString()).not.toContain(before)
})

test('a policy reload loses no call, nor does a bad policy', async () => {
  const publish = async (policy, message) => {
    const metadata = { name: 'buildgate-policy' }
    await cluster.plane.call('PUT', '/api/v1/namespaces/buildgate/configmaps/buildgate-policy', {
      metadata,
      data: { 'policy.yaml': policy },
    })
    await gate.projectPolicy()
    await until(() => serving.every(({ logs }) => logs().some(({ msg }) => msg.startsWith(message))))
  }
  const lost = await lostDuring(async () => {
    await publish('mode: [', 'policy not reloaded')
    await publish(policyFile({ volumes: { deniedSecrets: ['prod-*'] } }), 'policy reloaded')
  })
  expect(lost).toEqual([])
})

test('a rolling restart loses no call', async () => {
  const lost = await lostDuring(async () => {
    const stopped = serving.map(({ running }) => running.done)
    for (const old of serving) {
      const next = await startReplica()
      serving = [...serving.filter((replica) => replica !== old), next]
      old.running.child.kill('SIGTERM')
      // Endpoints lag behind the signal.
      await sleep(1000)
      service.endpoints.delete(old.port)
    }
    expect((await Promise.all(stopped)).map(({ status }) => status)).toEqual([0, 0])
  })
  expect(lost).toEqual([])
})

test('the stream does notice an outage', async () => {
  const lost = await lostDuring(() => Promise.all(serving.map((replica) => replica.kill())))
  expect(lost.at(-1)).toContain('failed calling webhook')
})
