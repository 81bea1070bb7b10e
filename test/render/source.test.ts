// Which tree is a build's source on each kind of checkout, and what a report says where there is none. With real git.
import { chmodSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { check } from '../../src/index.js'
import { Repository } from '../../src/repository/checkout/repository.js'
import { buildConfig } from '../support/objects.js'
import { buildgate, must, scratch } from '../support/programs.js'
import { gitCheckout } from '../support/repositories.js'

const URI = 'https://git.example.com/team/shop.git'
const DOCKERFILE = 'FROM scratch\nCOPY app /\n'
const building = (git, more = {}) => buildConfig({ source: { git: { uri: URI, ...git }, ...more } })
const BREAK = 'git rm -q app; git commit -qm break'
const WORK = 'git commit -qm work --allow-empty'

afterEach(() => void vi.unstubAllEnvs())

/** Every commit before BREAK is sound, and the working tree is broken. */
async function sourceIn(script, ref, env = {}, options = {}) {
  const root = gitCheckout({ files: { Dockerfile: DOCKERFILE, app: '', 'build.json': building({ ref }) }, script })
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
  const { summary } = await check([root], options)
  return summary.unread > 0 ? 'unread' : summary.errors > 0 ? 'working tree' : 'git'
}

const FEATURE = `git checkout -qb feature; ${BREAK}`
const FROM_DEVELOP = `git checkout -qb develop; ${WORK}; ${FEATURE}`
const SHALLOW = `git checkout -q --detach; git branch -qD main; ${BREAK}`
const TRUNK =
  'git update-ref refs/remotes/origin/trunk HEAD; git symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/trunk'

test.each([
  ['main', FEATURE, 'working tree'],
  ['feature', FEATURE, 'working tree'],
  ['', FEATURE, 'working tree'],
  ['origin/main', FEATURE, 'working tree'],
  ['main', `git checkout -qb first; ${WORK}; ${FEATURE}`, 'working tree'],
  ['other', `git branch other; ${FEATURE}`, 'git'],
  ['develop', FROM_DEVELOP, 'working tree'],
  ['main', FROM_DEVELOP, 'git'],
  ['trunk', `${TRUNK}; ${FEATURE}`, 'working tree'],
  ['main', `${TRUNK}; ${FEATURE}`, 'git'],
  ['main', `git checkout -qb release-1; ${BREAK}`, 'git'],
  ['main', `${BREAK}; git revert --no-edit HEAD; git checkout -q HEAD~`, 'git'],
  ['refs/tags/v1', `git tag -am v1 v1; ${BREAK}`, 'git'],
  ['main', SHALLOW, 'working tree'],
  ['develop', SHALLOW, 'unread'],
  ['--output=x', BREAK, 'unread'],
])('ref %j after `%s` is read from: %s', async (ref, script, source) =>
  expect(await sourceIn(script, ref)).toBe(source),
)

test.each([
  ['develop', { CHANGE_TARGET: 'develop' }, 'working tree'],
  ['main', { CHANGE_TARGET: 'develop' }, 'unread'],
  ['develop', { TARGET_BRANCH: 'refs/heads/develop' }, 'working tree'],
  ['develop', { GIT_BRANCH: 'origin/develop' }, 'working tree'],
  ['develop', { GITHUB_REF: 'refs/heads/gh-readonly-queue/develop/pr-1-abc' }, 'working tree'],
  ['trunk', { CI_COMMIT_BRANCH: 'feature', CI_DEFAULT_BRANCH: 'trunk' }, 'working tree'],
  [
    'trunk',
    { GITHUB_EVENT_PATH: join(scratch({ e: { repository: { default_branch: 'trunk' } } }), 'e') },
    'working tree',
  ],
  ['main', { CI_COMMIT_TAG: 'v1' }, 'unread'],
  ['v1', { CI_COMMIT_TAG: 'v1' }, 'working tree'],
])('ref %j in a shallow clone under %j is read from: %s', async (ref, env, source) =>
  expect(await sourceIn(SHALLOW, ref, env)).toBe(source),
)

test('targetBranch wins over the variables', async () =>
  expect(await sourceIn(SHALLOW, 'qa', { GITHUB_BASE_REF: 'main' }, { targetBranch: 'qa' })).toBe('working tree'))

test('a Build is read at its commit, through links, and the finding says so', async () => {
  const files = { 'ci/Dockerfile': DOCKERFILE }
  const root = gitCheckout({ files, links: { Dockerfile: 'ci/Dockerfile' }, script: 'touch app' })
  const commit = must('git', ['rev-parse', 'HEAD'], { cwd: root }).trim()
  const { spec, ...rest } = building({ ref: 'main' })
  writeFileSync(
    join(root, 'b.json'),
    JSON.stringify({ ...rest, kind: 'Build', spec: { ...spec, revision: { git: { commit } } } }),
  )
  expect((await check([root])).findings).toMatchObject([
    { rule: 'copy-source-missing', line: 2, message: expect.stringContaining(`read from git at "${commit}"`) },
  ])
})

test('a real shallow clone is read, and a partial one fetches nothing', async () => {
  const files = { Dockerfile: DOCKERFILE, 'a.json': building({ ref: 'main' }), 'b.json': building({ ref: 'v1' }) }
  const script =
    'git config uploadpack.allowFilter true; git tag v1; git checkout -qb feature; echo >> Dockerfile; git commit -qam t'
  const origin = `file://${gitCheckout({ files, script })}`
  for (const [flag, reason] of [
    ['--depth=1', 'does not hold its ref'],
    ['--filter=blob:none', 'partial clone'],
  ]) {
    const cwd = scratch()
    must('sh', ['-ec', `git clone -q ${flag} ${origin} .; git remote add shop ${URI}`], { cwd })
    expect(await check([cwd]), flag).toMatchObject({
      summary: { errors: 1 },
      unread: [{ reason: expect.stringContaining(reason) }],
    })
  }
})

test("both trees give git's execute bit, and the disk's for an untracked file", () => {
  const root = gitCheckout({
    files: { 'bin/a': '', b: '' },
    executable: ['bin/a'],
    links: { c: 'b' },
    script: 'git tag v1; touch d',
  })
  chmodSync(join(root, 'bin/a'), 0o644)
  for (const file of ['b', 'd']) chmodSync(join(root, file), 0o755)
  const bitsAt = (ref) =>
    ['bin/a', 'b', 'c', 'd', 'bin', 'none'].map((path) =>
      new Repository(root, {}).sourceAt({ ref }).tree.isExecutable(path),
    )
  expect(bitsAt('main')).toEqual([true, false, undefined, true, undefined, undefined])
  expect(bitsAt('v1')).toEqual([true, false, undefined, undefined, undefined, undefined])
})

test.each([
  [building({ uri: 'https://git.example.com/team/web.git' }), '--source URL=DIR'],
  [building({ ref: 'gone' }), '--source URL#REF=DIR'],
  [building({ ref: '${REF}' }), '-p NAME=VALUE'],
  [building({}, { contextDir: '${DIR}' }), '-p NAME=VALUE'],
  [building({}, { contextDir: 'out' }), 'behind a link'],
])('an unread source is listed with its cure (%#)', async (object, cure) => {
  const root = gitCheckout({ files: { 'b.json': object }, links: { out: '/nowhere' } })
  expect((await check([root])).unread).toEqual([
    { file: join(root, 'b.json'), kind: 'BuildConfig', name: 'shop', reason: expect.stringContaining(cure) },
  ])
})

describe('a GitOps repository', () => {
  const [WEB, API] = ['https://git.example.com/team/web.git', 'https://git.example.com/team/api.git']
  const web = gitCheckout({ uri: WEB, files: { Dockerfile: DOCKERFILE } })
  const api = scratch({ Dockerfile: DOCKERFILE, app: '' })
  const files = { 'web.json': building({ uri: WEB, ref: 'main' }), 'api.json': building({ uri: API, ref: 'v2' }) }
  const cwd = gitCheckout({ files })

  test('says in one line what was not read, and fails only under --require-source', () => {
    const { status, stdout } = buildgate(['check'], { cwd })
    expect([status, stdout.match(/^source not read for 2 builds .*--source URL=DIR/gm).length]).toEqual([0, 1])
    expect(buildgate(['check', '--require-source', '--format=gitlab'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/source not read for 2 builds .*\n.*--require-source/),
    })
  })

  test("gives each build its checkout, to which the job's variables do not apply", async () => {
    vi.stubEnv('GITHUB_BASE_REF', 'v9')
    const sources = { 'git@git.example.com:team/web': web, [API]: api }
    expect((await check([cwd], { sources })).summary).toMatchObject({ errors: 1, unread: 0 })
    const root = gitCheckout({ files: { 'b.json': building({ uri: WEB, ref: 'v9' }) } })
    expect((await check([root], { sources })).summary).toMatchObject({ errors: 0, unread: 1 })
    expect((await check([root], { sources: { [`${WEB}#v9`]: web } })).summary).toMatchObject({ errors: 1, unread: 0 })
  })

  test("takes them from the policy, where the flag's win", () => {
    const section = { sources: { [WEB]: web, [API]: 'absent' }, requireSource: true }
    const policy = { apiVersion: 'buildgate.dev/v1', kind: 'Policy', check: section }
    const root = gitCheckout({ files: { ...files, 'buildgate.yaml': policy } })
    const { stdout } = buildgate(['check', '--format=json', '--source', `${API}=${api}`], { cwd: root })
    expect(JSON.parse(stdout)).toMatchObject({
      summary: { unread: 0 },
      findings: [{ message: expect.stringContaining('COPY needs "app"') }],
    })
  })

  test('is warned off --source-root', () =>
    expect(buildgate(['check', '--source-root', web, '--source-root', api], { cwd }).stderr).toMatch(
      /only the last --source-root.*--source URL=DIR.*\n.*2 different repositories.*--source URL=DIR/,
    ))

  test.each([
    [{ web: api }, 'address of a repository'],
    [{ [WEB]: join(api, 'app') }, 'is not a folder'],
  ])('refuses the sources %j', (sources, cause) => expect(check([cwd], { sources })).rejects.toThrow(cause))
})

describe('a named Dockerfile', () => {
  const root = gitCheckout({
    files: {
      Dockerfile: DOCKERFILE,
      'web/image': DOCKERFILE,
      'spare/Containerfile': DOCKERFILE,
      'deploy/a.json': building({}),
      'deploy/b.json': buildConfig({
        source: { git: { uri: URI }, contextDir: 'web' },
        strategy: { type: 'Docker', dockerStrategy: { dockerfilePath: 'image' } },
      }),
    },
  })
  test.each([
    [['Dockerfile'], { files: 1, builds: 1, errors: 1, skipped: 0 }],
    [['web/image'], { builds: 1, errors: 1 }],
    [['Dockerfile', 'deploy/a.json'], { files: 2, builds: 1, errors: 1, skipped: 0 }],
    [['Dockerfile', 'deploy/b.json'], { builds: 2, errors: 2 }],
    [['spare/Containerfile'], { builds: 0, errors: 0, skipped: 1 }],
  ])('among %j gives %j', async (paths, summary) =>
    expect((await check(paths.map((path) => join(root, path)))).summary).toMatchObject(summary),
  )
})

test.each([
  [`# buildgate-ignore dockerfile-flag: once needed\nCOPY app /`, ['ignore-comment']],
  [`# buildgate-ignore dockerfile-flag\nCOPY app /`, ['ignore-comment']],
  ['COPY app /', []],
])("a Dockerfile's %j gives %j", async (text, rules) => {
  const root = gitCheckout({ files: { Dockerfile: `FROM scratch\n${text}\n`, app: '', 'b.json': building({}) } })
  expect((await check([root])).findings.map(({ rule }) => rule)).toEqual(rules)
})
