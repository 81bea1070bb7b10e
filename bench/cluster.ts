// On a real API server: what a webhook adds to a create, and `audit` on ten times the objects.
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { BUILDS, ControlPlane } from '../scripts/cluster/control-plane.js'
import { compareSizes, sizesTable } from './gate.js'
import { CLI, execute, expectThat, interleaved, median, type Run, row, shown, table } from './measure.js'
import { peerReview, type Server, startBuildgate, startOpa } from './servers.js'
import { named, peerObject } from './workloads.js'

const buildConfigs = (namespace: string): string => `${BUILDS}/namespaces/${namespace}/buildconfigs`

const makeNamespace = (plane: ControlPlane, name: string): Promise<unknown> =>
  plane.call('POST', '/api/v1/namespaces', { metadata: { name } })

/** Puts a server in front of one namespace, and waits until it denies the doomed BuildConfig there. */
async function register(plane: ControlPlane, namespace: string, server: Server): Promise<void> {
  const webhook = {
    name: `${namespace}.example.com`,
    clientConfig: { url: server.url(), caBundle: server.ca.toString('base64') },
    rules: [
      { apiGroups: ['build.openshift.io'], apiVersions: ['v1'], resources: ['buildconfigs'], operations: ['CREATE'] },
    ],
    namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': namespace } },
    admissionReviewVersions: ['v1'],
    sideEffects: 'None',
  }
  const registrations = '/apis/admissionregistration.k8s.io/v1/validatingwebhookconfigurations'
  await plane.call('POST', registrations, { metadata: { name: namespace }, webhooks: [webhook] })
  const doomed = { ...peerObject('denied'), metadata: { name: 'doomed' } }
  for (
    let tries = 0;
    (await plane.call('POST', `${buildConfigs(namespace)}?dryRun=All`, doomed)).status !== 403;
    tries++
  ) {
    expectThat(tries < 100, `${namespace} denies the doomed BuildConfig`)
    await sleep(100)
  }
}

async function overhead(run: Run, plane: ControlPlane): Promise<void> {
  const servers = { buildgate: await startBuildgate(run), opa: await startOpa(run) }
  for (const namespace of ['none', 'buildgate', 'opa']) await makeNamespace(plane, namespace)
  for (const [namespace, server] of Object.entries(servers)) await register(plane, namespace, server)
  let serial = 0
  const creates = (namespace: string) => async (): Promise<{ ms: number }> => {
    const durations: number[] = []
    while (durations.length < (run.isQuick ? 5 : 200)) {
      const object = named(`app-${serial++}`, namespace)
      const start = performance.now()
      const { status, text } = await plane.call('POST', buildConfigs(namespace), object)
      durations.push(performance.now() - start)
      expectThat(status === 201, `a sound BuildConfig is created: ${text}`)
    }
    return { ms: median(durations) }
  }
  const measure = async (title: string): Promise<void> => {
    const of = await interleaved(run.rounds, {
      none: creates('none'),
      buildgate: creates('buildgate'),
      opa: creates('opa'),
    })
    row(title, of('none', 'ms'), of('buildgate', 'ms') - of('none', 'ms'), of('opa', 'ms') - of('none', 'ms'))
  }
  table('a create, ms', 'no webhook', 'buildgate adds', 'OPA adds')
  await measure('just started')
  for (const server of Object.values(servers)) await server.load(peerReview('allowed'), run.isQuick ? 1 : 5)
  await measure('after five seconds of load')
  for (const server of Object.values(servers)) await server.stop()
}

async function audit(run: Run, plane: ControlPlane): Promise<void> {
  const env = { KUBECONFIG: plane.kubeconfig() }
  const filled = async (namespace: string, count: number): Promise<string[]> => {
    await makeNamespace(plane, namespace)
    // What the builds name, so that there is no finding.
    await plane.call('POST', `/api/v1/namespaces/${namespace}/secrets`, { metadata: { name: 'git-token' } })
    await plane.call('POST', `/api/v1/namespaces/${namespace}/configmaps`, { metadata: { name: 'yum-repos' } })
    await plane.createMany(buildConfigs(namespace), count, (index) => named(`app-${index}`, namespace))
    const command = [process.execPath, CLI, 'audit', '-n', namespace, '--format=json']
    const { summary, findings } = JSON.parse(execute(command, env).stdout)
    expectThat(summary.builds === count && findings.length === 0, 'audit allows every build')
    return command
  }
  const count = run.isQuick ? 10 : 2000
  const [small, large] = [await filled('small', count), await filled('large', count * 10)]
  sizesTable()
  await compareSizes(run, `\`audit\`, ${shown(count)} objects`, small, large, env)
}

export async function cluster(run: Run): Promise<void> {
  const plane = new ControlPlane(join(run.scratch, 'cluster'))
  process.on('exit', () => plane.stop())
  await plane.start()
  await plane.serveBuilds()
  await overhead(run, plane)
  await audit(run, plane)
  plane.stop()
}
