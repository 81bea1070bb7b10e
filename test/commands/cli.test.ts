import { existsSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { shellWord } from '../../src/common/shell.js'
import { buildConfig, inlineBuild, policyFile, ROOT, secretVolume, withVolumes } from '../support/objects.js'
import { buildgate, CLI, must, scratch, start, startBuildgate } from '../support/programs.js'

const ARGUMENT = `it's $(touch x) \`a\` "b"\n\x1b[2J`
const { metadata: _, ...unnamed } = buildConfig({ runPolicy: 'x' })
const cwd = scratch({
  'good.json': withVolumes(secretVolume('token', 'npm-token', '/run/a b')),
  'bad.json': { ...unnamed, metadata: { name: 'a' } },
  'warned.json': buildConfig({ foo: 1 }),
  'template.json': { kind: 'Template', parameters: [{ name: 'P' }], objects: [buildConfig({ runPolicy: '${P}' })] },
  'inline.json': inlineBuild('FROM a:1\nFROM b:1', {
    from: { kind: 'DockerImage', name: 'c:1' },
    buildArgs: [
      { name: 'A', value: ARGUMENT },
      { name: 'PROXY', value: 'http://me:hunter2@p' },
    ],
  }),
  'secrets.json': inlineBuild('FROM a:1\nARG OTHER=hunter3\nENV DB_PASSWORD=hunter2 PORT=80', {
    buildArgs: [
      { name: 'NPM_TOKEN', value: 'hunter3' },
      { name: 'REPO', value: 'https://hunter2@host/a' },
      { name: 'OPTS', value: '-Dpassword=hunter2' },
      { name: 'VERSION', value: '1.2' },
    ],
  }),
  'house.txt': policyFile({
    houseRules: [{ id: 'own-rule', expression: 'has(object.spec.completionDeadlineSeconds)', message: 'Set it.' }],
  }),
  'values.env': '# note\r\nP="Serial"\r\n',
  'policy.txt': policyFile({ volumes: { defaults: [secretVolume('corp')] }, images: { sourcePolicy: 'source.txt' } }),
  'source.txt': {
    rules: [
      { action: 'CONVERT', selector: { identifier: '*/a:1' }, updates: { identifier: 'docker-image://m.io/a:2' } },
    ],
  },
  'team/buildgate.yaml': policyFile({
    namespaces: [
      { match: ['legacy'], mode: 'warn' },
      { match: ['quiet'], mode: 'audit' },
    ],
  }),
})
const run = (line, options = {}) => startBuildgate(line.split(' '), { cwd, input: '', ...options }).done

describe.concurrent('the command', () => {
  const piped = (script) => start('sh', ['-c', script, process.execPath, CLI], { cwd }).done

  test('a reader that stops early is not a failure', async () => {
    expect(await piped('("$0" "$1" rules; echo $? >&2) | true')).toMatchObject({ stderr: '0\n' })
  })

  test.runIf(existsSync('/dev/full'))('results that cannot be written are one', async () => {
    expect(await piped('"$0" "$1" check good.json >/dev/full')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^buildgate: cannot write the results: .*\n$/),
    })
  })

  test.each([
    ['check good.json', 0, '0 errors', /^$/],
    ['check bad.json good.json', 1, '2 builds in 2 files: 1 error', /^$/],
    ['check warned.json', 0, '1 warning', /^$/],
    ['check warned.json --max-warnings 0', 1, '1 warning', /--max-warnings allows 0/],
    ['check team', 0, '0 builds', /found no BuildConfig or Build/],
    ['check -', 0, '0 builds', /found no BuildConfig or Build/],
    ['check - --min-builds 1', 1, '0 builds', /--min-builds asks for 1/],
    ['check template.json', 0, '0 errors', /-p gives one/],
    ['check template.json --param-file values.env', 0, '0 errors', /^$/],
    [
      'check template.json --param-file values.env -p P=x -p Q=y',
      1,
      'run-policy',
      /no Template declares the parameter Q/,
    ],
    ['rules', 0, 'secret-in-layer', /^$/],
    ['rules volume-mode', 0, 'defaultMode: 0644', /^$/],
    ['rules --policy house.txt', 0, 'own-rule', /^$/],
    ['rules own-rule --policy house.txt', 0, 'has(object.spec.completionDeadlineSeconds)', /^$/],
    ['plan bad.json', 1, '', /run-policy/],
    ['check --help', 0, '--source-root', /^$/],
  ])('%s exits %i', async (line, code, output, note) => {
    const { status, stdout, stderr } = await run(line)
    expect([status, stdout, stderr]).toEqual([code, expect.stringContaining(output), expect.stringMatching(note)])
  })

  test.each([
    ['check absent.yaml', 'cannot read absent.yaml: no such file'],
    ['check --format xml', '--format takes text, json'],
    ['check --colour', "Unknown option '--colour'"],
    ['check good.json --policy good.json', 'good.json:4:3: metadata: unknown key'],
    ['check good.json -p hunter2', 'a value of -p is not NAME=VALUE'],
    ['check --fix -', 'cannot rewrite stdin'],
    ['plan good.json --volumes-dir /a:b', 'holds ":"'],
    ['rules volume-mod', 'did you mean volume-mode?'],
    ['certs', 'takes sync, change-issuer or dev'],
    ['chek', 'no command is named "chek"; did you mean check?'],
    ['check --polcy=hunter2', "Unknown option '--polcy'; did you mean --policy?"],
    ['check -fix', 'did you mean --fix?'],
    ['check --format sariff', 'did you mean sarif?'],
    ['check --min-builds some', 'takes a whole number'],
    ['rules source-collision', 'did you mean volume-source-collision?'],
  ])('%s exits 2, with one line', async (line, cause) => {
    const { status, stdout, stderr } = await run(line)
    expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(cause), '']])
  })

  test('stdin gives the JSON of the contract', async () => {
    const { stdout } = await run('check - --format json', {
      input: JSON.stringify(buildConfig({ runPolicy: 'x' }), null, 1),
    })
    expect(JSON.parse(stdout)).toEqual({
      findings: [
        {
          file: '-',
          line: 17,
          column: 16,
          kind: 'BuildConfig',
          name: 'shop',
          field: 'spec.runPolicy',
          rule: 'run-policy',
          severity: 'error',
          message: expect.any(String),
        },
      ],
      unread: [{ file: '-', kind: 'BuildConfig', name: 'shop', reason: expect.stringContaining('--source URL=DIR') }],
      summary: { files: 1, builds: 1, skipped: 0, unread: 1, errors: 1, warnings: 0 },
      skipped: [],
    })
  })

  test('buildgate.yaml is found, and -n picks its namespace', async () => {
    const results = await Promise.all(
      ['other', 'legacy', 'quiet'].map((name) => run(`check ../bad.json -n ${name}`, { cwd: `${cwd}/team` })),
    )
    expect(results.map(({ status, stdout }) => [status, stdout.includes('run-policy')])).toEqual([
      [1, true],
      [0, true],
      [0, false],
    ])
    expect(results[2].stderr).toContain('audit mode withheld 1 finding')
  })

  test('SARIF describes a house rule', async () => {
    const [{ tool, results }] = JSON.parse((await run('check good.json --policy house.txt --format sarif')).stdout).runs
    expect(results.map(({ ruleIndex }) => tool.driver.rules[ruleIndex].id)).toEqual(['own-rule'])
  })

  test('plan shows the table and the command', async () => {
    expect(
      (await run('plan good.json --policy policy.txt --volumes-dir /v --tool podman')).stdout,
    ).toBe(`BuildConfig shop (good.json)
  VOLUME          SOURCE            POD MOUNT                                                  DESTINATION
  token           Secret npm-token  ${ROOT}/npm-token-user-build-volume  /run/a b
  corp (default)  Secret corp       ${ROOT}/corp-user-build-volume       /opt/corp
  note: the source was not found, so run the command at the top of its checkout; --source-root DIR names that

podman build --format docker --layers=true -v '/v/token:/run/a b:ro' -v /v/corp:/opt/corp:ro -f ./Dockerfile -t localhost/shop .
`)
    expect((await run('plan good.json --mounts-conf --volumes-dir /v')).stdout).toBe('/v/token:/run/a b\n')
    expect((await run('plan good.json --mounts-conf')).stdout).toBe(`${ROOT}/npm-token-user-build-volume:/run/a b\n`)
  })

  test.each(['text', 'json'])('plan withholds what looks secret from its %s', async (format) => {
    const { stdout } = await run(`plan secrets.json --format ${format}`)
    expect(stdout).not.toContain('hunter')
    expect(stdout).toContain('DB_PASSWORD=*** PORT=80')
    expect(stdout).toContain('--build-arg NPM_TOKEN --build-arg REPO --build-arg OPTS --build-arg VERSION=1.2')
  })

  test("plan's command hands a shell the converted Dockerfile and the exact arguments, less passwords", async () => {
    const [{ command, conversions }] = JSON.parse(
      (await run('plan inline.json --policy policy.txt --format json')).stdout,
    ).builds
    expect(conversions).toEqual([{ field: 'spec.source.dockerfile', from: 'a:1', to: 'm.io/a:2' }])
    expect(command).not.toMatch(/hunter2|(?!\n)\p{Cc}/u)
    const words = must('sh', ['-c', `buildah() { cat; printf '\\0%s' "$@"; }; ${command}`], { cwd }).split('\0')
    expect(words).toEqual(
      expect.arrayContaining([
        'FROM m.io/a:2\nFROM c:1\nLABEL "io.openshift.build.name"="shop"\n',
        `A=${ARGUMENT}`,
        'PROXY',
      ]),
    )
  })
})

test.each(['', '~', '*', 'a b', "'", '\\', '$HOME', '#', '\x7f\x9b'])('%j is one word for a shell', (text) => {
  expect(must('sh', ['-c', `printf '[%s]' ${shellWord(text)}`])).toBe(`[${text}]`)
})

test('--max-skipped fails a run in which something could not be judged', () => {
  const cwd = scratch({ 'a.yaml.tmpl': 'kind: BuildConfig\n' })
  const run = (most) => buildgate(['check', `--max-skipped=${most}`], { cwd })
  expect(run(0)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('skipped 1, where --max-skipped allows 0'),
  })
  expect(run(1).status).toBe(0)
})
