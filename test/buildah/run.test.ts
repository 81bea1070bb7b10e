// `buildgate run` with real buildah and podman, on images made here.
import { readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { toolsFolder } from '../../scripts/tools.js'
import { documented } from '../support/docs.js'
import { buildConfig, cases, policyFile, secretVolume } from '../support/objects.js'
import { buildgate, must, scratch, until } from '../support/programs.js'
import { gitCheckout } from '../support/repositories.js'
import { BASE, checkoutOf, configMapOf, dockerBuild, runnerWith, secretOf, URI } from '../support/runner.js'

const TOKEN = 'npm_Zq81vKd0LwTe5RmXo93HbYc7UaGs'
const NPMRC = `registry=https://registry.example.com/npm/\n//registry.example.com/npm/:_authToken=${TOKEN}\n`
const NPM = secretOf('npm', { npmrc: NPMRC })
const VOLUMES = [secretVolume('npm', 'npm', '/run/npm')]
const IMAGE = { kind: 'DockerImage', name: BASE }

const { run, begin, makeImage, tool, env, home } = runnerWith()
const lending = (steps, more = {}) =>
  checkoutOf([dockerBuild({ volumes: VOLUMES, ...more }), NPM], { Dockerfile: `FROM ${BASE}\n${steps}\n` })

function expectEnd(result, status) {
  expect(result.status, result.stdout + result.stderr).toBe(status)
  expect(result.stdout + result.stderr).not.toContain(TOKEN.slice(4, 20))
  expect(readdirSync(result.temporary)).toEqual([])
}

describe.each(['buildah', 'podman'])('%s', (name) => {
  test('builds what the builder would have, from any folder', async () => {
    const volume = secretVolume('npm', 'npm', '/run/a b')
    Object.assign(volume.source.secret, { defaultMode: 0o440, items: [{ key: 'npmrc', path: 'conf/.npmrc' }] })
    const build = dockerBuild(
      {
        from: { kind: 'ImageStreamTag', name: 'base:1' },
        dockerfilePath: 'ci/Dockerfile',
        env: [
          { name: 'A', value: 'a b' },
          { name: 'B', value: '$(A)!' },
          { name: 'C', valueFrom: { configMapKeyRef: { name: 'settings', key: 'mode' } } },
        ],
        buildArgs: [{ name: 'API_TOKEN', value: 'from-the-manifest' }],
        volumes: [volume],
      },
      {
        contextDir: 'app',
        configMaps: [{ configMap: { name: 'settings' }, destinationDir: 'conf' }],
        images: [{ from: IMAGE, paths: [{ sourcePath: '/bin/busybox', destinationDir: 'app/tools' }] }],
      },
      { postCommit: { script: 'echo hook of $OPENSHIFT_BUILD_NAME' } },
    )
    const checks = [
      'test "$B $C ${#API_TOKEN}" = "a b! fast 17"',
      'test "$(stat -c %a /app/start.sh /app/new.txt /app/conf/mode "/run/a b/conf/.npmrc" | xargs)" = "755 644 600 440"',
      'test "$(cat /app/start.sh /app/a.bat | wc -c)" = 8',
      'test -x /app/tools/busybox -a -L /app/link -a -s /opt/corp/ca -a ! -e /app/ignored -a ! -e "/run/a b/npmrc"',
      '! touch "/run/a b/x"',
      'cat "/run/a b/conf/.npmrc"',
    ]
    const files = {
      'app/ci/Dockerfile': `FROM replaced\nARG API_TOKEN\nCOPY . /app\nRUN ${checks.join(' && ')}\n`,
      'app/start.sh': 'true\r\n',
      'app/a.bat': 'a\n',
      '.gitattributes': '* text=auto\n*.bat eol=crlf\n',
      '.gitignore': 'ignored',
      'policy.txt': policyFile({
        volumes: {
          defaults: [
            {
              name: 'corp',
              source: { type: 'ConfigMap', configMap: { name: 'corp' } },
              mounts: [{ destinationPath: '/opt/corp' }],
            },
          ],
        },
      }),
    }
    const cwd = checkoutOf([build, configMapOf('settings', { mode: 'fast' })], files, {
      executable: ['app/start.sh'],
      links: { 'app/link': 'start.sh' },
      script: 'umask 077; touch app/new.txt app/ignored',
    })
    const result = await run(scratch(), [
      ...[cwd, `--tool=${name}`, `--tag=localhost/${name}:1`, `--policy=${cwd}/policy.txt`, `--image=base:1=${BASE}`],
      ...[`--secret=npm=${scratch({ npmrc: NPMRC })}`, `--config-map=corp=${scratch({ ca: 'x' })}`, '--', '--no-cache'],
    ])
    expectEnd(result, 0)
    expect(result.stderr).toMatch(/^\*\*\*$[\s\S]*hook of shop$/m)
    expect(result.stdout).toMatch(/No lent secret was found.*\nSearched \d layers/)
    const images = tool('buildah', 'images', '--format={{.Name}}:{{.Tag}}').split('\n')
    expect(images).toEqual(expect.arrayContaining([BASE, `localhost/${name}:1`]))
  })

  test('finds a secret in a deleted file, in each encoding, in the configuration and in the history', async () => {
    const password = 'c0rrect h@rse/battery+9'
    const build = dockerBuild({
      volumes: [...VOLUMES, secretVolume('db', 'db', '/run/db')],
      env: [{ name: 'KEY', valueFrom: { secretKeyRef: { name: 'api', key: 'key' } } }],
      buildArgs: [{ name: 'PLAIN', value: TOKEN }],
    })
    const steps = [
      'RUN cp /run/npm/npmrc /gone',
      "RUN rm /gone; (echo padding of some length; sed -n 's/.*Token=//p' /run/npm/npmrc) | sed 's/^/0123456789/' | base64 > /wrapped",
      "RUN sed 's/ /%20/; s/@/%40/; s,/,%2F,; s/+/%2B/' /run/db/password > /url",
      'ARG PLAIN',
      'RUN true',
    ]
    const objects = [build, secretOf('db', { password, user: 'admin' }), secretOf('api', { key: 'k3y-Xo93HbYc7' }), NPM]
    const result = await run(checkoutOf(objects, { Dockerfile: `FROM ${BASE}\n${steps.join('\n')}\n` }), [
      `--tool=${name}`,
      '--force',
    ])
    expectEnd(result, 1)
    for (const said of [
      /Dockerfile:2:1 error secret-found\n.*\n.*value of the key "npmrc" of Secret "npm" is in \/gone, in layer 2 .* deletes/,
      /Dockerfile:3:1 error secret-found\n.*\n.*A token from the key "npmrc" .* in \/wrapped.* base64-encoded/,
      /Dockerfile:4:1 error secret-found\n.*\n.*key "password" of Secret "db" is in \/url.* URL-encoded/,
      /Dockerfile:6:1 error secret-found\n.*\n.*A token from the key "npmrc" .* history/,
      /build.yaml:.* secret-found\n.*env\[0\]\n.*Secret "api" is in the image's configuration, at config.Env/,
      /Not searched for:\n- key "user" of Secret "db": it is shorter/,
    ])
      expect(result.stdout).toMatch(said)
    expect(result.stdout + result.stderr).not.toMatch(/battery|Xo93/)
  })
})

test("the manual's example prints what is shown", async () => {
  const cwd = checkoutOf([dockerBuild({ volumes: VOLUMES })], { Dockerfile: documented('docs/run.md', 'FROM ') })
  const { stdout } = await run(cwd, [`--secret=npm=${scratch({ npmrc: NPMRC })}`], { env: { COLUMNS: '100' } })
  const withoutSize = (text) => text.replace(/\(\d+ files, \d+ MiB\)/, '')
  expect(withoutSize(stdout)).toContain(withoutSize(documented('docs/run.md', 'secret-found')))
})

test('a second run reuses the layers, and a changed secret does not', async () => {
  const cwd = lending('COPY Dockerfile /\nRUN cp /run/npm/npmrc /kept')
  const runWith = (npmrc) => run(cwd, ['--force', `--secret=npm=${scratch({ npmrc })}`])
  const [first, second, changed] = [await runWith(TOKEN), await runWith(TOKEN), await runWith('another-T0ken-9f3k')]
  const isReused = ({ stderr }) => /RUN cp .*\n--> Using cache/.test(stderr)
  expect([first, second, changed].map(isReused)).toEqual([false, true, false])
  for (const result of [first, second, changed]) expectEnd(result, 1)
})

test.each([
  [
    'a Dockerfile',
    lending('RUN true\n\nRUN echo a \\\n && exit 3'),
    /^Dockerfile:4:1 error step-failed\n.*\n.*exit status 3.*\n {2}4 \| RUN echo a/m,
  ],
  [
    'an inline Dockerfile',
    scratch({
      'a.yaml': `apiVersion: build.openshift.io/v1\nkind: BuildConfig\nmetadata: {name: a}\nspec:\n  strategy: {dockerStrategy: {}}\n  source:\n    dockerfile: |\n      FROM ${BASE}\n      RUN false\n`,
    }),
    /^a.yaml:9:7 error step-failed\n.*\n.*\n {2}9 \| +RUN false/m,
  ],
  [
    'the hook',
    checkoutOf([dockerBuild({}, {}, { postCommit: { command: ['false'] } })], { Dockerfile: `FROM ${BASE}` }),
    /build.yaml:.* error post-commit-failed\n.*spec.postCommit/,
  ],
  [
    'a step that reads a key which its volume lacks',
    lending('RUN true\nRUN cat /run/npm/other'),
    /^Dockerfile:3:1 error file-missing\n.*\n.*the volume "npm" has no file "other"/m,
  ],
])('a failed step is shown in %s', async (_, cwd, said) => {
  const result = await run(cwd, ['--force'])
  expectEnd(result, 1)
  expect(result.stdout).toMatch(said)
})

test('a Source build runs assemble as its user, and keeps no input Secret unless the script copies it', async () => {
  makeImage(
    'localhost/builder:1',
    `FROM ${BASE}\nRUN mkdir -p /opt/app-root/src && chown -R 1001 /opt/app-root\nUSER 1001`,
  )
  const strategy = { sourceStrategy: { from: { kind: 'DockerImage', name: 'localhost/builder:1' } } }
  const build = buildConfig({
    strategy,
    source: { git: { uri: URI }, secrets: [{ secret: { name: 'npm' }, destinationDir: 'npm' }] },
  })
  const assemble =
    '#!/bin/sh -e\ntest "$(id -u) $MODE $(ls /tmp/src)" = "1001 fast app.js"\ntest -s /opt/app-root/src/npm/npmrc\n'
  const files = {
    '.s2i/bin/assemble': assemble,
    '.s2i/environment': 'MODE=fast',
    '.s2iignore': 'openshift\n',
    'app.js': '',
  }
  const cwd = checkoutOf([build, NPM], files)
  expectEnd(await run(cwd), 0)
  writeFileSync(join(cwd, '.s2i/bin/assemble'), `${assemble}cp /opt/app-root/src/npm/npmrc /tmp/kept\n`)
  const leaky = await run(cwd, ['--tool=podman'])
  expectEnd(leaky, 1)
  expect(leaky.stdout).toMatch(/assemble:1:1 error secret-found\n.*\n.* in \/tmp\/kept/)
  writeFileSync(join(cwd, '.s2i/bin/assemble'), `${assemble}mvn package\n`)
  expect((await run(cwd, ['--tool=podman'])).stdout).toContain('assemble:4:1 error command-missing')
})

test('another ref is built from git, with its .git where the Dockerfile reads that', async () => {
  const build = dockerBuild({}, { git: { uri: URI, ref: 'v1' } })
  const Dockerfile = `FROM ${BASE}\nCOPY .git /.git\nCOPY old.sh /\nRUN /old.sh && test -s /.git/HEAD\n`
  const cwd = checkoutOf(
    [build],
    { Dockerfile, 'old.sh': 'true' },
    { executable: ['old.sh'], script: 'git tag v1; git rm -q old.sh; git commit -qm next' },
  )
  expectEnd(await run(cwd), 0)
  expect(must('git', ['status', '--porcelain'], { cwd })).toBe('')
})

describe('staged secrets', () => {
  const cwd = lending('RUN echo started && sleep 20')
  test.each([
    ['Ctrl-C', (pid) => process.kill(-pid, 'SIGINT'), 130],
    ['SIGTERM', (pid) => process.kill(pid, 'SIGTERM'), 143],
    ['SIGKILL', (pid) => process.kill(-pid, 'SIGKILL'), null],
  ])('are private, and gone after %s', async (_, stop, status) => {
    const running = begin(cwd, [], { detached: true })
    await until(() => /^started/m.test(running.stderr))
    const staged = () => readdirSync(running.temporary).filter((name) => name.startsWith('buildgate-'))
    const folder = join(running.temporary, staged()[0])
    expect(statSync(folder).mode & 0o777).toBe(0o700)
    expect(must('grep', ['-rl', TOKEN, folder, '--exclude=build.yaml'])).toBe(`${folder}/volume-0/npmrc\n`)
    stop(running.child.pid)
    expect((await running.done).status).toBe(status)
    if (status === null) await until(() => staged().length === 0)
    expect(staged()).toEqual([])
  })
})

test("the tool's storage flags reach the search too", async () => {
  const flags = ['--root', `${home}/root`, `--runroot=${home}/run`, '--storage-driver=vfs']
  const elsewhere = scratch({
    'storage.conf': `[storage]\ndriver = "vfs"\ngraphroot = "${scratch()}"\nrunroot = "${scratch()}"\n`,
  })
  const options = { env: { CONTAINERS_STORAGE_CONF: join(elsewhere, 'storage.conf') } }
  expectEnd(await run(lending('RUN test -s /run/npm/npmrc'), ['--', ...flags], options), 0)
})

test("plan's command builds the same from another folder", () => {
  const strategy = {
    volumes: VOLUMES,
    env: [
      { name: 'MODE', value: 'fast' },
      { name: 'KEY', valueFrom: { secretKeyRef: { name: 'npm', key: 'npmrc' } } },
    ],
  }
  const build = dockerBuild(strategy, { contextDir: 'app' }, { postCommit: { script: 'echo hook $MODE $KEY' } })
  const cwd = checkoutOf([build], {
    'app/Dockerfile': `FROM ${BASE}\nCOPY a /\nRUN test -s /run/npm/npmrc`,
    'app/a': '',
  })
  const volumes = scratch({ 'npm/npmrc': 'x' })
  const { stdout } = buildgate(['plan', 'build.yaml', '--format=json', `--volumes-dir=${volumes}`], {
    cwd: join(cwd, 'openshift'),
  })
  const [{ command }] = JSON.parse(stdout).builds
  expect(must('unshare', ['--net', 'sh', '-c', command], { cwd: '/', env: { ...env, KEY: 'given' } })).toContain(
    '\nhook fast given\n',
  )
})

describe('a recent buildah', () => {
  const recent = runnerWith({ path: `${toolsFolder()}:${process.env.PATH}` })

  test('has its image searched, and its steps named', async () => {
    const result = await recent.run(lending('COPY Dockerfile /\nRUN cp /run/npm/npmrc /kept\nRUN true'), ['--force'])
    expectEnd(result, 1)
    expect(result.stdout).toContain('Dockerfile:3:1 error secret-found')
  })
})

describe('a recorded case', () => {
  const ONCE_WRONG = ['dockerfile/env-before-from', 'flow/script-crlf-mended-by-git']
  const every = process.env.BUILDGATE_ALL_ROWS ? 1 : 20
  const recorded = cases('repos').filter(({ builtBy }) => builtBy)
  // One case has no keys for its ConfigMap, and was recorded with this file.
  const settings = `--config-map=settings=${scratch({ 'settings.xml': 'x' })}`

  test.each(recorded.filter(({ id }, index) => index % every === 0 || ONCE_WRONG.includes(id)))(
    '$id builds or fails as recorded',
    async (item) => {
      const flags = item.id === 'dockerfile/input-keys-unknown' ? [settings] : []
      const { stdout, stderr } = await run(gitCheckout(item), ['--force', ...flags, '--', '--retry=0'])
      expect(stdout, stderr).toMatch(item.builtBy.includes('1.28') ? /^Built localhost/m : /^The build failed\.$/m)
    },
  )
})
