import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { storedIdentityOf } from '../../src/engine/stored-identity.js'
import { check } from '../../src/index.js'
import { buildConfig, inlineBuild, policyFile, secretVolume, withVolumes } from '../support/objects.js'
import { buildgate, CLI, run, scratch } from '../support/programs.js'

const relative = (name) => secretVolume(name, name, 'relative')
const input = (name) => ({ secret: { name } })
const withInputs = (...names) => buildConfig({ source: { binary: {}, secrets: names.map(input) } })

async function recorded(files) {
  const root = scratch(files)
  const baseline = join(root, 'baseline.json')
  await check([root], { writeBaseline: baseline })
  const after = (changes, paths = ['.']) => {
    for (const [name, content] of Object.entries(changes)) {
      if (content === undefined) rmSync(join(root, name))
      else writeFileSync(join(root, name), typeof content === 'string' ? content : `\n\n${JSON.stringify(content)}`)
    }
    return check(
      paths.map((path) => join(root, path)),
      { baseline },
    )
  }
  return { root, baseline, after, text: () => readFileSync(baseline, 'utf8') }
}

const [a, b, twin] = [relative('a'), secretVolume('b'), secretVolume('c', 'b', '/c')]

test.each([
  ['lines move', withVolumes(a, b), withVolumes(a, b), 0, 0],
  ['volumes change places', withVolumes(a, b), withVolumes(b, a), 0, 0],
  ['colliding volumes change places', withVolumes(b, twin), withVolumes(twin, b), 0, 0],
  ['inputs change places', withInputs('a', 'b'), withInputs('b', 'a'), 0, 0],
  ['the fault moves to another volume', withVolumes(a, b), withVolumes(secretVolume('a'), relative('b')), 1, 1],
  ['one input is swapped for another', withInputs('a'), withInputs('b'), 1, 1],
  ['one wrong value is swapped for another', buildConfig({ runPolicy: 'x' }), buildConfig({ runPolicy: 'y' }), 1, 1],
  ['another object has the fault', withVolumes(a), { ...withVolumes(a), metadata: { name: 'other' } }, 1, 1],
  ['a Dockerfile grows', inlineBuild('FROM a:1\nRNU x'), inlineBuild('# a\nFROM a:1\nUSER 1\nRNU x'), 0, 0],
  ['a Dockerfile swaps its fault', inlineBuild('FROM a:1\nRNU x'), inlineBuild('FROM a:1\nCPOY a b'), 1, 1],
  ['the fault is repeated', withVolumes(a), { kind: 'List', items: [withVolumes(a), withVolumes(a)] }, 1, 0],
  ['the fault is mended', withVolumes(a), withVolumes(b), 0, 1],
  ['the file breaks', withVolumes(a), '{"kind": "BuildConfig"', 1, 0],
  ['the file goes', withVolumes(a), undefined, 0, 1],
])('when %s, the new and the stale are told', async (_, before, now, fresh, stale) => {
  const { after, text } = await recorded({ 'a.json': before })
  expect(JSON.parse(text()).findings).not.toEqual([])
  const report = await after({ 'a.json': now })
  expect([report.findings.length, report.stale.length]).toEqual([fresh, stale])
})

test('a finding is stored by its key, whatever its message says', () => {
  const markOf = (key, problem) => storedIdentityOf({ path: [], key, problem }, {}).mark
  expect(markOf('COPY "a"', 'COPY of "a" fails.')).toBe(markOf('COPY "a"', 'RUN or "b" would have worked.'))
  expect(markOf('COPY "a"', 'It fails.')).not.toBe(markOf('COPY "b"', 'It fails.'))
})

test('entries of files that were not checked are neither stale nor dropped', async () => {
  const { root, baseline, after, text } = await recorded({ 'a.json': withVolumes(a), 'b/b.json': withVolumes(a) })
  const written = text()
  expect((await after({}, ['a.json'])).stale).toEqual([])
  expect((await check([root], { baseline, ignore: ['b'] })).stale).toEqual([])
  await check([join(root, 'a.json')], { writeBaseline: baseline })
  expect(text()).toBe(written)
})

test('a baseline holds no secret, not even as a digest', async () => {
  const secretive = (secret) =>
    buildConfig({
      source: { git: { uri: `https://me:${secret}@host/a` } },
      strategy: { dockerStrategy: { env: [{ name: `A=${secret}` }, secret, { name: 'B', value: [secret] }] } },
      triggers: [{ type: 'GitHub', github: { secret } }],
    })
  const [one, other] = await Promise.all(
    ['hunter2', 'other'].map((secret) => recorded({ 'a.json': secretive(secret) })),
  )
  expect(JSON.parse(one.text()).findings.length).toBeGreaterThan(3)
  expect(one.text()).toBe(other.text())
})

const STORED = {
  'k8s/a.json': { ...withVolumes(a, b, twin), metadata: { name: 'shop', namespace: 'team' } },
  'k8s/b.json': buildConfig({ runPolicy: 'x', surplus: 1, source: { binary: {}, secrets: [input('a')] } }),
}

test('the first version of the format is written byte for byte, and read', async () => {
  const stored = readFileSync('test/reports/baseline-v1.txt', 'utf8')
  const { after, text } = await recorded(STORED)
  expect(text()).toBe(stored)
  expect(await after({ 'baseline.json': stored })).toMatchObject({ findings: [], stale: [] })
})

test("the policy's check section is found from any folder, and a flag wins", () => {
  const policy = policyFile({ check: { baseline: 'ci/known.json', format: 'json', minBuilds: 2 } })
  const root = scratch({ ...STORED, '.git/HEAD': '', 'buildgate.yml': policy, 'ci/.keep': '' })
  const run = (folder, ...args) => buildgate(['check', ...args], { cwd: join(root, folder) })
  expect(run('.')).toMatchObject({ status: 2, stderr: expect.stringContaining('--write-baseline makes it') })
  expect(run('k8s', '--write-baseline', '../ci/known.json').status).toBe(0)
  expect(JSON.parse(run('ci', '..').stdout).summary).toMatchObject({ errors: 0, baselined: 5 })
  expect(run('k8s', 'a.json')).toMatchObject({ status: 1, stderr: expect.stringContaining('--min-builds asks for 2') })
  writeFileSync(join(root, 'k8s/a.json'), JSON.stringify(buildConfig()))
  expect(run('k8s', 'a.json', '--min-builds=1', '--format=text')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^stale destination-path in a.json: .*\n.*\n2 baseline entries no longer apply/m),
  })
})

test('a baseline that is kept elsewhere serves another clone', async () => {
  const [one, other] = [1, 2].map(() => scratch({ ...STORED, '.git/HEAD': '' }))
  const baseline = join(scratch(), 'baseline.json')
  await check([one], { writeBaseline: baseline })
  expect(await check([join(other, 'k8s')], { baseline })).toMatchObject({ findings: [], stale: [] })
})

test('no policy is taken from above the repository', () => {
  const root = scratch({ 'buildgate.yaml': policyFile({ mode: 'warn' }), 'r/.git': '', 'r/a.json': withVolumes(a) })
  expect(buildgate(['check'], { cwd: join(root, 'r') }).status).toBe(1)
})

test.each([
  ['baseline', '<<<<<<<', 'is not JSON'],
  ['baseline', { apiVersion: 'buildgate.dev/v2', kind: 'Baseline' }, 'needs a newer buildgate'],
  [
    'baseline',
    { apiVersion: 'buildgate.dev/v1', kind: 'Baseline', findings: [{}] },
    'findings[0] has no text for "file"',
  ],
  ['writeBaseline', 'kind: BuildConfig', 'is not a baseline'],
])('%s refuses %j', async (option, content, cause) => {
  const root = scratch({ file: content })
  await expect(check([root], { [option]: join(root, 'file') })).rejects.toThrow(cause)
})

const PIPES = ['/dev/stdin', '/dev/fd/0', '/proc/self/fd/0'].filter((path) => existsSync(path))
const piped = (cwd, ...args) =>
  run('sh', ['-c', 'cat a.json | "$@"', 'sh', process.execPath, CLI, 'check', ...args], { cwd })

test.each(PIPES)('a pipe named %s is recorded as stdin is', (pipe) => {
  const cwd = scratch({ 'a.json': withVolumes(a) })
  expect(piped(cwd, pipe, '--write-baseline=baseline').stderr).toContain('recorded 1 finding')
  expect(JSON.parse(readFileSync(join(cwd, 'baseline'), 'utf8')).findings).toMatchObject([{ file: '-' }])
  expect([pipe, '-'].map((path) => piped(cwd, path, '--baseline=baseline').status)).toEqual([0, 0])
})

test('a pipe under any other name is recorded too', () => {
  const cwd = scratch({ 'a.json': withVolumes(a) })
  symlinkSync('/dev/stdin', join(cwd, 'input'))
  expect(piped(cwd, 'input', '--write-baseline=baseline').stderr).toContain('recorded 1 finding')
  expect(piped(cwd, 'input', '--baseline=baseline').status).toBe(0)
})

test.skipIf(!existsSync('/dev/shm'))('a link is followed in a workspace under /dev/shm too', async () => {
  const root = mkdtempSync('/dev/shm/buildgate-')
  onTestFinished(() => rmSync(root, { recursive: true }))
  const baseline = join(root, 'baseline')
  writeFileSync(join(root, 'a.json'), JSON.stringify(withVolumes(a)))
  symlinkSync('.', join(root, 'link'))
  await check([join(root, 'link/a.json')], { writeBaseline: baseline })
  expect(JSON.parse(readFileSync(baseline, 'utf8')).findings).toMatchObject([{ file: 'a.json' }])
})
