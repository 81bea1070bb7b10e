import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { judgeBuild } from '../../src/engine/judge-build.js'
import { validate } from '../../src/index.js'
import { Checkouts } from '../../src/repository/checkout/checkouts.js'
import { repositoryKey } from '../../src/repository/checkout/remote.js'
import { BASE, DOCKERFILE_ROWS } from '../support/dockerfile-rows.js'
import { asBuild, buildConfig, policyOf, ruleIds } from '../support/objects.js'
import { scratch } from '../support/programs.js'

function judged(spec, files, links = {}, { kind = 'BuildConfig', ...context } = {}) {
  const root = files && scratch(files)
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(root, link))
  return judgeBuild(buildConfig(spec, { kind }), kind, {
    checkout: root && new Checkouts({ sourceRoot: root }).of('-'),
    ...context,
  }).findings
}
const rulesOf = (...args) => judged(...args).map(({ rule }) => rule)
const inline = (dockerfile, dockerStrategy = {}) => ({ source: { dockerfile }, strategy: { dockerStrategy } })

test.each(DOCKERFILE_ROWS)('$title gets $rules', ({ spec, files, links, rules, says }) => {
  // No `oc start-build` can add to a Build.
  const findings = judged(spec, files, links, { kind: rules[0] === 'build-arg-missing' ? 'BuildConfig' : 'Build' })
  expect(findings.map(({ rule }) => rule)).toEqual(rules)
  if (says) expect(findings[0].message).toContain(says)
})

test('a finding points at its word, in the file that holds it', () => {
  const text = `${BASE}\nCOPY --chown="0:0" \\\n  a b /c/`
  expect(judged({}, { Dockerfile: text, a: '' })).toMatchObject([
    { field: 'spec.strategy.dockerStrategy.dockerfilePath', textOffset: text.indexOf('b /c'), inFile: { text } },
  ])
})

test('an empty FROM is certain for a Build, which no `oc start-build` can give an argument', () => {
  const object = buildConfig(inline('ARG B\nFROM $B'))
  expect([ruleIds(object), ruleIds(asBuild(object))]).toEqual([['build-arg-missing'], ['dockerfile-image']])
})

test.each([
  [{ dockerfile: `${BASE}\nCOPY a /a\nCOPY b /b` }, ['copy-source-missing', 'copy-source-missing']],
  [{ dockerfile: BASE, contextDir: 'web' }, ['context-dir-missing']],
])('a BuildConfig of %j may get an upload, and a Build has none', (source, errors) => {
  const object = buildConfig({ source })
  expect([ruleIds(object), ruleIds(asBuild(object))]).toEqual([['upload-needed'], errors])
})

test('env values are expanded up to a limit, and beyond it leave an image unresolved', () => {
  const policy = policyOf({ images: { blockedRegistries: ['r.io'] } })
  const rulesAfter = (length) => {
    const env = [
      ...Array.from({ length }, (_, index) => ({ name: `A${index}`, value: '$B' })),
      { name: 'I', value: 'r.io/a:$B' },
    ]
    return rulesOf(inline(`${BASE}\nRUN --mount=from=$I,target=/a true`, { env }), undefined, {}, { policy })
  }
  expect(rulesAfter(99)).toContain('registry-denied')
  expect(rulesAfter(100)).toEqual(['image-unresolved'])
})

test('an update may move an old fault to another line, and may not bring a new one', () => {
  const oldObject = buildConfig(inline(`${BASE}\nRUNN true`))
  const allows = (text) => validate(buildConfig(inline(`${BASE}\n${text}`)), { oldObject }).allowed
  expect([allows('USER 1\nRUNN true'), allows('RUNN true\nUSER')]).toEqual([true, false])
})

test.each([
  'ENV TOKEN=hunter2 x',
  'ENV TOKEN="hunter2',
  'ARG TOKEN=hunter2\nhunter=hunter2',
  'FROM https://a:hunter2@r.io/a',
])('%j is refused without its value', (text) => {
  const findings = judged(inline(`${BASE}\n${text}`))
  expect([findings.length, JSON.stringify(findings)]).toEqual([1, expect.not.stringContaining('hunter2')])
})

describe('in a manifest that a pipeline may fill in', () => {
  test.each([
    'FROM {{ base }}',
    'FROM __BASE__',
    'FROM r.io/@name@:1',
    'FROM <your image>',
    'FROM REPLACE_ME',
    `${BASE}\n{{ steps }}`,
    '${DOCKERFILE}',
    `${BASE}\nCOPY {{ jar }} /a`,
  ])('%j is unknown', (text) => expect(rulesOf(inline(text), undefined, {}, { unknown: [] })).toEqual([]))
  test('a variable that nothing else names only warns', () =>
    expect(rulesOf(inline('FROM ${BASE}'), undefined, {}, { unknown: [] })).toEqual(['build-arg-missing']))
  test('a real fault beside a placeholder is found', () =>
    expect(rulesOf(inline('FROM __BASE__\nRUNN true'), undefined, {}, { unknown: [] })).toEqual([
      'dockerfile-instruction',
    ]))
  test('an unknown contextDir or build argument yields nothing', () => {
    const unknown = [
      ['spec', 'source', 'contextDir'],
      ['spec', 'strategy', 'dockerStrategy', 'buildArgs', 0, 'value'],
    ]
    const spec = inline('ARG B\nFROM $B\nCOPY a /a', { buildArgs: [{ name: 'B', value: '__B__' }] })
    expect(rulesOf({ ...spec, source: { ...spec.source, contextDir: '__DIR__' } }, undefined, {}, { unknown })).toEqual(
      [],
    )
  })
})

describe('a checkout', () => {
  const outside = scratch({ Dockerfile: 'nonsense', a: '' })
  test('is never left through a link', () => {
    expect(rulesOf({}, {}, { Dockerfile: join(outside, 'Dockerfile') })).toEqual([])
    expect(rulesOf({}, {}, { Dockerfile: `../${outside.split('/').at(-1)}/Dockerfile` })).toEqual([])
    expect(rulesOf({}, { Dockerfile: `${BASE}\nCOPY out/b loop/c /a/` }, { out: outside, loop: 'loop' })).toEqual([])
  })
  test('whose Dockerfile cannot be read leaves the images unresolved', () => {
    const policy = policyOf({ images: { blockedRegistries: ['r.io'] } })
    expect(rulesOf({}, {}, { Dockerfile: join(outside, 'Dockerfile') }, { policy })).toEqual(['image-unresolved'])
  })
  test('serves the image policy, and no other rule, for an upload', () => {
    const policy = policyOf({ images: { blockedRegistries: ['r.io'] } })
    expect(
      rulesOf({ source: { binary: {} } }, { Dockerfile: 'FROM r.io/a\nCOPY target/a.jar /' }, {}, { policy }),
    ).toEqual(['registry-denied'])
  })
  test('does not know what a submodule or a source image holds', () => {
    const files = {
      Dockerfile: `${BASE}\nCOPY vendor/lib/a out/*.jar /a/`,
      '.gitmodules': '[submodule "a"]\n\tpath = vendor/lib\n',
    }
    const images = [
      { from: { kind: 'DockerImage', name: 'r.io/a' }, paths: [{ sourcePath: '/out', destinationDir: 'out' }] },
    ]
    expect(rulesOf({ source: { ...buildConfig().spec.source, images } }, files)).toEqual([])
    expect(rulesOf({}, { ...files, Dockerfile: `${BASE}\nCOPY vendor/other /a` })).toEqual(['copy-source-missing'])
  })
  test("leaves a file out only if the Dockerfile's own ignore file agrees", () => {
    const files = { Dockerfile: `${BASE}\nCOPY a /a`, a: '', '.dockerignore': 'a' }
    expect([rulesOf({}, files), rulesOf({}, { ...files, 'Dockerfile.dockerignore': 'b' })]).toEqual([
      ['copy-source-missing'],
      [],
    ])
  })
})

test.each([
  'https://Git.example.com/team/shop',
  'https://ci:token@git.example.com:8443/team/shop.git/',
  'ssh://git@git.example.com:2222/team/shop.git',
  'git@git.example.com:team/shop.git',
  'git.example.com:/team/shop',
  'https://git.example.com/scm/team/shop.git',
])('%s is the same repository', (uri) => expect(repositoryKey(uri)).toBe('git.example.com/team/shop'))
