import { describe, expect, test } from 'vitest'
import { judgeBuild } from '../../src/engine/judge-build.js'
import { buildConfig, edited, yaml } from '../support/objects.js'

const spec = (text) => buildConfig(yaml(`{${text}}`))
const judged = (object, context) => judgeBuild(object, 'BuildConfig', context)
const said = (object) => judged(object).findings.map(({ rule, message }) => `${rule}: ${message}`)

/** Rows of an input, and a pattern for the one finding, if there is to be one. */
const table = (objectOf, rows) =>
  test.each(rows.map(([input, pattern]) => ({ input, pattern })))('$input', ({ input, pattern }) =>
    expect(said(objectOf(input))).toEqual(pattern ? [expect.stringMatching(pattern)] : []),
  )

const S2I = 'strategy: {sourceStrategy: {from: {name: "node:22"}}}'
const PIPELINE = 'strategy: {jenkinsPipelineStrategy: {}}'
const CUSTOM = 'strategy: {customStrategy: {from: {name: "builder:1"}}}'

describe('units', () =>
  table(
    (text) => spec(`resources: {${text}}`),
    [
      ['limits: {memory: 512m}', /^resource-unit.*0.512 bytes.*Write 512Mi/],
      ['limits: {memory: 1024}', /^resource-unit.*1024 bytes.*Write 1024Mi/],
      ['limits: {memory: "2"}', /^resource-unit.*Write 2Gi/],
      ['limits: {memory: 2Mi}', /^resource-unit.*Write 2Gi/],
      ['limits: {memory: 512m}, requests: {memory: 256Mi}', /^resource-unit/],
      ['limits: {memory: 16Mi}', /^resource-scale/],
      ['requests: {memory: 512m}', /^resource-scale.*nothing is reserved/],
      ['limits: {ephemeral-storage: 500m}', /^resource-scale/],
      ['requests: {cpu: 500M}', /^resource-unit.*500000000 cores.*Write 500m/],
      ['limits: {cpu: 2Gi}', /^resource-unit.*Write 2 for whole cores/],
      ['limits: {cpu: 500M}, requests: {cpu: 1}', /^resource-scale.*limits nothing/],
      ['requests: {cpu: 500}', /^resource-scale.*Write 500m/],
      ['limits: {memory: 0, cpu: 0}'],
      ['limits: {memory: 512M, cpu: 64}, requests: {memory: 1Mi, cpu: 1m}'],
      ['limits: {memory: 1073741824}'],
      ['limits: {memory: 1288490188800m}'],
    ],
  ))

describe('inputs and triggers', () => {
  const binary = (source, rest = '') => `source: {binary: {}, ${source}}, triggers: [{type: ConfigChange}], ${rest}`
  const from = 'from: {kind: ImageStreamTag, name: "base:1"}'
  table(spec, [
    [binary(''), /^binary-trigger.*is refused/],
    [binary('', S2I), /^binary-trigger.*no files/],
    [binary('dockerfile: "FROM a\\nCOPY app.jar /"'), /^binary-trigger.*no files/],
    ['source: {type: Binary}, triggers: [{type: GitHub, github: {secretReference: {name: a}}}]', /^binary-trigger/],
    [binary('dockerfile: FROM a')],
    [binary(`images: [{${from}, paths: [{sourcePath: /a, destinationDir: .}]}]`)],
    [binary('', CUSTOM)],
    [`source: {binary: {}}, triggers: [{type: ImageChange, imageChange: {${from}, paused: true}}]`],
    [`source: {dockerfile: FROM a}, ${S2I}`, /^dockerfile-unused: The Source strategy/],
    [`source: {dockerfile: FROM a}, ${CUSTOM}`],
    [`triggers: [{type: ImageChange, imageChange: {}, ${from}}]`, /Move it to spec.triggers\[0\].imageChange.from/],
    [`triggers: [{type: ImageChange, ${from}}]`, /Move it to spec.triggers\[0\].imageChange.from/],
    [`triggers: [{type: ImageChange, imageChange: {${from}}, paused: true}]`, /triggers\[0\].imageChange.paused/],
    ['output: {to: {kind: DockerImage, name: "shop:1"}}', /^output-registry/],
    ['output: {to: {kind: DockerImage, name: "team/shop:1"}}'],
    ['strategy: {sourceStrategy: {from: {name: "a:1"}, scripts: .s2i/bin}}', /^s2i-scripts/],
    ['completionDeadlineSeconds: NaN', /^field-type.*cannot decode NaN/],
  ])
})

describe('valueFrom', () => {
  const SOURCE = 'valueFrom: {secretKeyRef: {name: a, key: b}}'
  const env = (fields) => `dockerStrategy: {env: [{name: A, ${fields}}]}`
  const field = (path) => env(`valueFrom: {fieldRef: {fieldPath: "${path}"}}`)
  table(
    (text) => spec(`strategy: {${text}}`),
    [
      [`dockerStrategy: {buildArgs: [{name: A, ${SOURCE}}]}`, /^value-from-ignored.*"A" is empty.*build volume/],
      [`jenkinsPipelineStrategy: {env: [{name: A, ${SOURCE}}]}`, /^value-from-ignored.*Jenkins/],
      [env(`value: x, ${SOURCE}`), /^value-from-ignored.*has a value too/],
      [env(`value: "", ${SOURCE}`), /^secret-in-env/],
      [env('valueFrom: {}'), /^env-source.*no source/],
      [env('valueFrom: {secretKeyRef: {name: a}}'), /^env-source.*key ""/],
      [env('valueFrom: {configMapKeyRef: {name: My_Map, key: b}}'), /^env-source.*"My_Map"/],
      [field('status.podIP'), /^env-source.*status.podIP/],
      [field('metadata.labels.app'), /^env-source/],
      [field("metadata.labels['app']")],
      [field('metadata.name')],
    ],
  )
})

describe('git URIs', () => {
  const TOKEN = `ghp_${'a1B2'.repeat(9)}`
  table(
    (uri) => buildConfig({ source: { git: { uri } } }),
    [
      ['htps://git.example.com/a', /^git-scheme.*"htps".*"https:\/\/"/],
      ['shh://git@git.example.com/a', /^git-scheme.*"ssh:\/\/"/],
      ...['HTTPS://', 'git+https://', 'https:/', 'https//', 'https:', 'https://https://'].map((start) => [
        `${start}git.example.com/a`,
        /^git-scheme.*"https:\/\/"/,
      ]),
      ['ftp://git.example.com/a'],
      ['git://git.example.com/a'],
      ['git://github.com/team/shop', /^git-address.*git:\/\//],
      ['github.com/team/shop', /^git-address.*no scheme/],
      ['git@github.com/team/shop', /^git-address.*":" after the host/],
      ['https://github.com/team/shop.git#main', /^git-address.*git.ref/],
      ['https://github.com/team/shop.git ', /^git-address.*white space/],
      [
        'https://github.com/team/shop/tree/main/web',
        /^git-web-page.*"https:\/\/github.com\/team\/shop".*"main".*"web"/,
      ],
      ['https://github.com/team/shop/blob/v1/web/Dockerfile', /"v1" in git.ref and "web" in/],
      ['git clone https://github.com/team/shop.git', /^git-address.*only the address/],
      [
        'https://raw.githubusercontent.com/team/shop/main/Dockerfile',
        /^git-web-page.*"https:\/\/github.com\/team\/shop"/,
      ],
      ['https://github.com/team/shop/pull/7', /^git-web-page/],
      ['https://gitlab.example.com/a/b/c/-/tree/main', /"https:\/\/gitlab.example.com\/a\/b\/c", with "main"/],
      ['https://bitbucket.org/team/shop/src/main/', /"https:\/\/bitbucket.org\/team\/shop", with "main"/],
      ['https://git.example.com/projects/WEB/repos/shop/browse', /git.example.com\/scm\/web\/shop.git/],
      ['https://gitea.example.com/team/shop/src/branch/main/web', /^git-web-page.*"main".*"web"/],
      ['https://dev.azure.com/a/b/_git/c?path=/web', /^git-web-page/],
      ['https://dev.azure.com/a/b/_git/c'],
      ['https://github.com/team/tree/'],
      ['https://gitlab.com/a/b/tree/shop.git'],
      ['https://gitlab.com/a/b/src/shop'],
      [`https://${TOKEN}@github.com/team/shop`, /^url-password: The URL holds a token/],
      [`https://${'0f3c'.repeat(10)}:@github.com/team/shop`, /^url-password: The URL holds a token/],
      ['https://firstname.lastname-2@bitbucket.org/team/shop.git'],
    ],
  )

  table(spec, [
    ['source: {git: {uri: "corp://shop"}, sourceSecret: {name: gitconfig}}', /^git-address.*"corp"/],
    [`source: {git: {uri: "htps://git.example.com/a"}}, ${PIPELINE}`, /^git-address/],
    [`source: {git: {uri: "s3://bucket/a"}}, ${CUSTOM}`],
  ])

  test.each(['https://', 'htps://', 'https:/', 'https//', ''])('a token after %j is in no finding', (start) => {
    const { findings } = judged(buildConfig({ source: { git: { uri: `${start}${TOKEN}@github.com/a/b/tree/c` } } }))
    expect(findings).not.toEqual([])
    expect(JSON.stringify(findings)).not.toContain(TOKEN)
  })
})

describe('apiVersion and kind', () =>
  table(
    (fields) => buildConfig({}, fields),
    [
      [{ apiVersion: undefined }, /^api-identity: The object has no apiVersion/],
      [{ kind: undefined }, /^api-identity: The object has no kind/],
      [{ kind: 'buildconfig' }, /^api-identity.*"kind: BuildConfig"/],
      ...['apps/v1', 'build.openshift.io', 'build.openshift.io/v2', 'build.openshift.com/v1', 'example.com/v1'].map(
        (apiVersion) => [{ apiVersion }, /^api-identity.*build.openshift.io\/v1/],
      ),
      [{ apiVersion: 'v1' }, /^api-version/],
      [{ apiVersion: 'example.com/v1', spec: { strategy: { name: 'buildah' } } }, /^api-version/],
      [{ apiVersion: 1 }, /^field-type/],
      [{ apiVersion: undefined, kind: undefined }],
    ],
  ))

test('a wrong strategy.type is fixed', () => {
  const [{ fix }] = judged(spec('strategy: {type: Source, dockerStrategy: {}}')).findings
  expect(fix).toEqual({ edits: [{ op: 'set', path: ['spec', 'strategy', 'type'], value: 'Docker' }] })
})

describe('a doomed build', () => {
  const doomed = spec(`source: {git: {uri: "htps://git.example.com/a"}}, resources: {limits: {memory: 512m}},
    strategy: {dockerStrategy: {env: [{name: A, valueFrom: {}}]}}`)

  test('stays editable', () => {
    const object = edited(doomed, ({ spec }) => spec.strategy.dockerStrategy.env.unshift({ name: 'B' }))
    expect(judged(object).findings.map(({ severity }) => severity)).toEqual(['error', 'error', 'error'])
    expect(judged(object, { oldObject: doomed }).allowed).toBe(true)
  })

  test('is not judged by its placeholders', () =>
    expect(judged(doomed, { unknown: judged(doomed).findings.map(({ path }) => path) }).findings).toEqual([]))
})
