// What `run` and `plan` do before a tool builds anything. test/buildah/run.test.ts has the real builds.
import { readdirSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { buildConfig, inlineBuild, secretVolume } from '../support/objects.js'
import { scratch, startBuildgate } from '../support/programs.js'
import { dockerBuild, manifest, pretendedTool, secretOf } from '../support/runner.js'

const TOKEN = 'Zq81vKd0LwTe5RmXo93HbYc7UaGs'
const VOLUMES = [secretVolume('npm', 'npm', '/run/npm')]
const named = (name, build) => ({ ...build, metadata: { name } })

const tools = pretendedTool()

async function command(name, objects, args = [], { files = {}, path = `${tools}:${process.env.PATH}` } = {}) {
  const [cwd, temporary] = [scratch({ 'build.yaml': manifest(...objects), ...files }), scratch()]
  const env = { PATH: path, TMPDIR: temporary, HOME: scratch(), NODE_DISABLE_COMPILE_CACHE: '1' }
  const result = await startBuildgate([name, ...args], { cwd, env }).done
  expect(readdirSync(temporary)).toEqual([])
  return { ...result, cwd }
}

const SHIPWRIGHT = {
  apiVersion: 'shipwright.io/v1beta1',
  kind: 'Build',
  metadata: { name: 'shop' },
  spec: { strategy: { kind: 'ClusterBuildStrategy', name: 'buildah' }, output: { image: 'quay.io/a/b' } },
}

describe.concurrent('run', () => {
  const plain = inlineBuild('FROM a:1')
  const custom = buildConfig({ strategy: { customStrategy: { from: { kind: 'DockerImage', name: 'a:1' } } } })

  test.each([
    ['a Custom build', [custom], [], 'has the Custom strategy'],
    ['a Jenkins build', [buildConfig({ strategy: { jenkinsPipelineStrategy: {} } })], [], 'JenkinsPipeline strategy'],
    ['a Shipwright build', [SHIPWRIGHT], [], 'is a Shipwright build'],
    ['no build', [secretOf('a', {})], [], 'found no BuildConfig'],
    ['two builds', [plain, named('cart', plain)], [], 'choose one with --name: shop, cart'],
    ['a tag that would push', [plain], ['--tag=docker://quay.io/a/b'], '--tag takes the name of an image'],
  ])('refuses %s', async (_, objects, args, cause) =>
    expect(await command('run', objects, args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) }),
  )

  test('says that a tool is missing', async () =>
    expect(await command('run', [plain], [], { path: scratch() })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('needs buildah or podman'),
    }))

  test("stops on its own build's errors, unless it is forced", async () => {
    const objects = [plain, named('bad', inlineBuild('FROM a:1\nRUNN a'))]
    const results = await Promise.all(
      [['--name=bad'], ['--name=bad', '--force'], ['--name=shop']].map((args) => command('run', objects, args)),
    )
    expect(results.map(({ stderr }) => stderr.includes('args: build'))).toEqual([false, true, true])
    expect(results[0]).toMatchObject({ status: 1, stdout: expect.stringContaining('error dockerfile-instruction') })
  })

  test('lists all that is missing at once, each with its flag', async () => {
    const csi = {
      driver: 'csi.sharedresource.openshift.io',
      readOnly: true,
      volumeAttributes: { sharedSecret: 'rhsm' },
    }
    const strategy = {
      from: { kind: 'ImageStreamTag', name: 'node:22' },
      env: [{ name: 'A', valueFrom: { secretKeyRef: { name: 'db', key: 'absent' } } }],
      volumes: [...VOLUMES, { name: 'repos', source: { type: 'CSI', csi }, mounts: [{ destinationPath: '/opt/a' }] }],
    }
    const build = dockerBuild(strategy, { configMaps: [{ configMap: { name: 'settings' } }] })
    const { status, stderr } = await command('run', [build, secretOf('db', { a: 'b' })])
    expect([status, stderr.includes('args: build')]).toEqual([2, false])
    const flags = ['--source URL=', '--secret npm=', '--secret repos=', '--config-map settings=', '--secret db=']
    for (const flag of [...flags, '--image node:22=']) expect(stderr).toContain(flag)
  })

  test("takes a Template's Secret, and keeps it off the command line and out of the output", async () => {
    const build = inlineBuild('FROM a:1\nARG PLAIN', {
      volumes: VOLUMES,
      buildArgs: [{ name: 'PLAIN', value: '${T}' }],
    })
    const template = { kind: 'Template', parameters: [{ name: 'T' }], objects: [build, secretOf('npm', { a: '${T}' })] }
    const { status, stdout, stderr } = await command('run', [template], ['--param-file=values'], {
      files: { values: `T=${TOKEN}` },
    })
    expect([status, (stdout + stderr).includes(TOKEN)]).toEqual([1, false])
    expect(stderr).toMatch(/^args: [^*]* --build-arg PLAIN .*\n\*\*\*$/m)
  })
})

describe.concurrent('plan', () => {
  const build = dockerBuild({ volumes: VOLUMES, env: [{ name: 'MODE', value: 'fast' }] })
  const files = { Dockerfile: 'FROM a:1\nCOPY . /app\n', 'volumes/npm/a': '' }
  const plan = (...args) =>
    command('plan', [build], ['build.yaml', '--source-root=.', '--format=json', ...args], { files })

  test('keeps its volumes outside the context, and has the env and absolute paths', async () => {
    const { stdout, stderr, cwd } = await plan()
    const [{ command: line, volumes }] = JSON.parse(stdout).builds
    expect([stderr, volumes[0].localFolder.startsWith(cwd), line.endsWith(` ${cwd}`)]).toEqual(['', false, true])
    expect(line).toContain('ENV "MODE"="fast"')
  })

  test('warns where --volumes-dir lies in the context', async () =>
    expect((await plan('--volumes-dir=volumes')).stderr).toContain('warning: --volumes-dir lies in the build context'))

  test('refuses a Shipwright build', async () =>
    expect(await command('plan', [SHIPWRIGHT], ['.'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is a Shipwright build'),
    }))
})
