// `run --from-cluster` with a real API server. The tool only prints what it is given.
import { expect, test } from 'vitest'
import { startCluster } from '../support/cluster.js'
import { inlineBuild, secretVolume } from '../support/objects.js'
import { scratch, startBuildgate } from '../support/programs.js'
import { pretendedTool } from '../support/runner.js'
import { stageOn } from '../support/stage.js'

const { plane, kubectl } = await startCluster(['image.openshift.io', 'ImageStream'])
const { namespace, create } = await stageOn(plane).story()

const TOKEN = 'Zq81vKd0LwTe5RmXo93HbYc7UaGs'
const DIGEST = `sha256:${'a'.repeat(64)}`
const INTERNAL = 'image-registry.openshift-image-registry.svc:5000/demo/base'
await create('Secret', 'npm', { stringData: { token: TOKEN } })
await create('ConfigMap', 'repos', { data: { repo: 'from the cluster' } })
await create('ImageStream', 'base', {
  status: {
    dockerImageRepository: INTERNAL,
    publicDockerImageRepository: 'registry.example.com/demo/base',
    tags: [{ tag: '1', items: [{ image: DIGEST, dockerImageReference: `${INTERNAL}@${DIGEST}` }] }],
  },
})
kubectl('create clusterrole viewer --verb=get --resource=configmaps,imagestreams')
kubectl('create clusterrolebinding viewer --clusterrole=viewer --user=viewer')

const repos = {
  name: 'repos',
  source: { type: 'ConfigMap', configMap: { name: 'repos' } },
  mounts: [{ destinationPath: '/opt/repos' }],
}

function run(user, tag, ...args) {
  const strategy = { from: { kind: 'ImageStreamTag', name: tag }, volumes: [secretVolume('npm'), repos] }
  const cwd = scratch({ 'build.json': { ...inlineBuild('FROM replaced', strategy), metadata: { name: 'shop' } } })
  const env = { PATH: `${pretendedTool()}:${process.env.PATH}`, HOME: scratch(), KUBECONFIG: plane.kubeconfig(user) }
  return startBuildgate(['run', '--from-cluster', '-n', namespace, ...args], { cwd, env }).done
}

test('it takes Secrets, ConfigMaps and images from the cluster, and masks the Secrets', async () => {
  const { stdout, stderr } = await run('admin', 'base:1')
  expect(stderr).toContain(`\n***\nfrom the cluster\nFROM registry.example.com/demo/base@${DIGEST}\n`)
  expect(stdout + stderr).not.toContain(TOKEN)
})

test('a flag wins over the cluster, and serves a user who may not read Secrets', async () => {
  const flags = [`--secret=npm=${scratch({ a: 'b' })}`, `--config-map=repos=${scratch({ repo: 'from the flag' })}`]
  expect((await run('viewer', 'base:1', ...flags)).stderr).toContain('\nb\nfrom the flag\n')
})

test('what the cluster refuses or lacks is listed at once', async () => {
  const { status, stderr } = await run('viewer', 'base:2')
  expect(status).toBe(2)
  expect(stderr).toMatch(
    /"npm".*you may not get Secrets.*--secret npm=DIR\.\n.*"base:2".*no such image.*--image base:2=/,
  )
})
