import { expect, test } from 'vitest'
import { BUILDS } from '../../scripts/cluster/control-plane.js'
import { startCluster } from '../support/cluster.js'
import { secretVolume, withVolumes } from '../support/objects.js'
import { startBuildgate } from '../support/programs.js'

const { plane, kubectl, envOf } = await startCluster()
for (const namespace of ['one', 'two']) {
  kubectl(`create namespace ${namespace}`)
  await plane.createMany(`${BUILDS}/namespaces/${namespace}/buildconfigs`, 1000, (index) => ({
    ...withVolumes(secretVolume('token', index === 7 ? 'gone' : 'token', index % 100 === 99 ? 'relative' : '/opt/a')),
    metadata: { name: `app-${index}` },
  }))
  kubectl(`create secret generic token -n ${namespace} --from-literal=a=hunter2`)
}
kubectl('create serviceaccount reader -n one')
kubectl('create role reader -n one --verb=list --resource=buildconfigs,builds')
kubectl('create rolebinding reader -n one --role=reader --serviceaccount=one:reader')

const audit = (flags, env = { KUBECONFIG: plane.kubeconfig() }) => startBuildgate(['audit', ...flags], { env }).done

async function listCalls() {
  const { text } = await plane.call('GET', '/metrics')
  return Number(/^apiserver_request_total\{code="200".*resource="buildconfigs".*verb="LIST".* (\d+)$/m.exec(text)[1])
}

test('2,000 objects are read over several pages', async () => {
  const before = await listCalls()
  const { status, stdout } = await audit(['-A', '--format=json'])
  const { findings, summary } = JSON.parse(stdout)
  expect([status, summary, (await listCalls()) - before]).toMatchObject([
    1,
    { builds: 2000, errors: 20, warnings: 2 },
    4,
  ])
  expect(findings.filter(({ rule }) => rule === 'object-missing').map(({ file }) => file)).toEqual([
    'one/buildconfigs/app-7',
    'two/buildconfigs/app-7',
  ])
})

test('without the right to list Secrets it says so, and goes on', async () => {
  expect(await audit(['-n', 'one'], envOf('one', 'reader'))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('1000 builds: 10 errors, 0 warnings'),
    stderr: expect.stringContaining('not allowed to list Secrets in namespace one'),
  })
})

test('without the right to list builds it fails in one line', async () => {
  expect(await audit(['-A'], envOf('one', 'reader'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^buildgate: you are forbidden to list buildconfigs in all namespaces.*\n$/),
  })
})
