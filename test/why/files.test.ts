// `why FILE|-`, through the command.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { diagnoseFile } from '../../src/commands/why-file.js'
import { whyText } from '../../src/reports/why.js'
import { CLONED, pullLog, pushLog, snippetOf, stepLog } from '../support/logs.js'
import { asBuild, buildConfig, cases, secretVolume } from '../support/objects.js'
import { buildgate, CLI, run, scratch } from '../support/programs.js'
import { gitCheckout } from '../support/repositories.js'

/** Runs in this process, which is quicker. */
async function diagnosed(content, cwd = scratch()) {
  const before = process.cwd()
  process.chdir(cwd)
  try {
    return await diagnoseFile(join(scratch({ input: content }), 'input'))
  } finally {
    process.chdir(before)
  }
}
const textOf = (diagnosis) => whyText(diagnosis, { width: Number.POSITIVE_INFINITY })
const placesOf = ({ findings }) =>
  findings.map(({ file, line, rule }) => `${file.replace(/.*\/input/, 'input')}:${line} ${rule}`)

test.each(cases('logs'))('the case $id', async ({ log, says, saysNot = '(?!)', exit = 1 }) => {
  const diagnosis = await diagnosed(log)
  expect(diagnosis.findings).toHaveLength(exit)
  expect(textOf(diagnosis)).toMatch(new RegExp(says ?? 'succeeded', 'i'))
  expect(textOf(diagnosis)).not.toMatch(new RegExp(saysNot, 'i'))
})

test('a log comes from stdin or a file, and the exit code tells whether there is a cause', () => {
  const cwd = scratch({ 'build/shop.log': 'Push successful\n' })
  const failed = buildgate(['why', '-', '--format=json'], { cwd, input: stepLog('npm ci', 'npm error code E401') })
  expect([failed.status, buildgate(['why', 'build/shop.log'], { cwd }).status]).toEqual([1, 0])
  expect(JSON.parse(failed.stdout)).toMatchObject({
    kind: 'Log',
    name: '-',
    outcome: 'failed',
    findings: [{ rule: 'download-refused', source: 'log', volume: expect.arrayContaining(['volumes:']) }],
    summary: { errors: 1, warnings: 0 },
  })
})

test('a log of 200 MiB, half of it one line, fits in a heap of 48 MiB', () => {
  const log = `echo 'STEP 2/2: RUN make'; yes "$1" | head -c 104857600; head -c 104857600 /dev/zero | tr '\\0' x; echo; echo "$2"`
  const script = `(${log}) | "$3" --max-old-space-size=48 "$4" why -`
  const end = 'error: build error: building at STEP "RUN make": exit status 137'
  const { stdout } = run('sh', ['-c', script, 'sh', 'compiling '.repeat(50), end, process.execPath, CLI], {
    cwd: scratch(),
  })
  expect(stdout).toContain('error out-of-memory')
})

test("PowerShell's UTF-16 and a byte order mark read alike", async () => {
  const log = `\ufeff${stepLog('make', 'Killed', 137)}`
  for (const encoding of ['utf8', 'utf16le'])
    expect((await diagnosed(Buffer.from(log, encoding))).findings[0].log[0]).toBe('STEP 2/4: RUN make')
})

test.each([
  ['', /is empty/],
  [gzipSync('Push successful'), /not text.*unpack/],
  [buildConfig(), /holds no Build with a status/],
  ['```yaml\nkind: Build\n```', /input:1/],
  ['kind: Build\nspec: [', /input:\d/],
])('bad input is refused with its cause: %#', (content, words) => expect(diagnosed(content)).rejects.toThrow(words))

test('only the commands that show causes carry their text', () => {
  const carriers = (words) =>
    readdirSync('dist')
      .filter(
        (file) =>
          file.endsWith('.js') && readFileSync(join('dist', file), 'utf8').replaceAll('\\\n', '').includes(words),
      )
      .map((file) => file.split(/[-.]/)[0])
  expect(carriers('The BuildConfig is paused')).toEqual(['rules', 'run', 'why'])
  expect(carriers('The npm registry wants a login')).toEqual(['run', 'why'])
})

const DOCKERFILE = `FROM registry.example.com/base:1 AS build
RUN make
FROM registry.example.com/small:1
ARG NAME=token
run make
RUN cat /opt/npm/token && \\
    echo "done"
COPY $NAME /
RUN NPM_TOKEN=hunter2x npm ci
`
const VOLUME = secretVolume('npm')
VOLUME.source.secret.items = [{ key: 'a', path: 'npmrc' }]
const SPEC = {
  source: { git: { uri: 'https://git.example.com/team/shop.git' }, contextDir: 'web' },
  strategy: { dockerStrategy: { volumes: [VOLUME] } },
  output: { to: { kind: 'DockerImage', name: 'registry.example.com/team/shop:1' }, pushSecret: { name: 'push' } },
  postCommit: { command: ['rake', 'test'] },
}
const NO_KEY = stepLog('cat /opt/npm/token &&     echo "done"', 'cat: /opt/npm/token: No such file or directory')
const checkout = gitCheckout({ files: { 'web/Dockerfile': DOCKERFILE, 'web/token': '', 'bc.json': buildConfig(SPEC) } })
const lineOf = (word) => readFileSync(join(checkout, 'bc.json'), 'utf8').split(word)[0].split('\n').length

describe('in a checkout', () => {
  test.each([
    ['the first of two steps that read alike', `[1/2] ${stepLog('make', 'odd')}`, 'web/Dockerfile:2 step-failed'],
    ['the second', `[2/2] ${stepLog('make', 'odd').replace('2/4', '3/9')}`, 'web/Dockerfile:5 step-failed'],
    ['a step of two lines', NO_KEY, 'web/Dockerfile:6 file-missing'],
    ['a step with a variable', 'STEP 5/9: COPY token /\nerror: build error: odd', 'web/Dockerfile:8 step-failed'],
    ['a base image', pullLog('manifest unknown'), 'web/Dockerfile:1 pull-failed'],
    ['the push Secret', pushLog('unauthorized'), `bc.json:${lineOf('"pushSecret"')} push-failed`],
    ['postCommit', stepLog('rake test', 'odd'), `bc.json:${lineOf('"postCommit"')} post-commit-failed`],
    ['nothing for a step that is not there', stepLog('other', 'odd'), 'input:1 step-failed'],
  ])('a log points at %s', async (_, log, place) => {
    expect(placesOf(await diagnosed(CLONED + log, checkout))).toEqual([place])
  })

  test("another repository's log points at nothing", async () => {
    const log = CLONED.replace('shop', 'other') + NO_KEY
    expect(placesOf(await diagnosed(log, checkout))).toEqual(['input:1 file-missing'])
  })

  test('a Dockerfile with no manifest is enough', async () => {
    expect(placesOf(await diagnosed(NO_KEY, scratch({ Dockerfile: DOCKERFILE })))).toEqual([
      'Dockerfile:6 file-missing',
    ])
  })

  test('the volume that lacks a file is named', async () => {
    expect(textOf(await diagnosed(CLONED + NO_KEY, checkout))).toContain(
      'the volume "npm" has no file "token". Did you mean "npmrc"?',
    )
  })

  test("the line's secret is not shown", async () => {
    const text = textOf(await diagnosed(CLONED + stepLog('NPM_TOKEN=hunter2x npm ci', 'odd'), checkout))
    expect([text.includes('web/Dockerfile:9'), text.includes('hunter2x')]).toEqual([true, false])
  })
})

describe('a saved Build', () => {
  const saved = (status, metadata = {}, spec = SPEC) =>
    asBuild(buildConfig(spec, { metadata: { name: 'shop-1', ...metadata }, status }))
  const failed = (reason, log) => saved({ phase: 'Failed', reason, logSnippet: snippetOf(log) })

  test('points at the line of the checkout, by its snippet', async () => {
    const { findings } = await diagnosed(failed('DockerBuildFailed', NO_KEY), checkout)
    expect(placesOf({ findings })).toContain('web/Dockerfile:6 file-missing')
  })

  test("gives the snippet's cause at its own field", async () => {
    const diagnosis = await diagnosed(
      failed('PushImageToRegistryFailed', pushLog('received unexpected HTTP status: 503')),
    )
    expect(diagnosis).toMatchObject({ kind: 'Build', name: 'shop-1', build: { phase: 'Failed' } })
    expect(diagnosis.findings).toMatchObject([
      { rule: 'push-failed', field: 'spec.output', message: expect.stringContaining('503') },
    ])
  })

  test('has its own variables masked', async () => {
    const spec = { strategy: { dockerStrategy: { env: [{ name: 'DB_PASS', value: 'hunter2x' }] } } }
    const status = { phase: 'Failed', message: 'at hunter2x', logSnippet: 'using hunter2x' }
    expect(JSON.stringify(await diagnosed(saved(status, {}, spec)))).toMatch(/^(?!.*hunter2x).*using \*\*\*/)
  })

  test('is the latest of a List, and may wait for another in it', async () => {
    const numbered = (number, phase) => {
      const labels = { 'openshift.io/build-config.name': 'shop' }
      return saved(
        { phase },
        { name: `shop-${number}`, labels, annotations: { 'openshift.io/build.number': `${number}` } },
      )
    }
    const list = { apiVersion: 'v1', kind: 'List', items: [numbered(10, 'New'), numbered(9, 'Running')] }
    expect((await diagnosed(list)).findings).toMatchObject([{ name: 'shop-10', rule: 'earlier-build' }])
  })

  test('that is complete has no cause', async () => {
    expect((await diagnosed(saved({ phase: 'Complete' }))).findings).toEqual([])
  })
})
