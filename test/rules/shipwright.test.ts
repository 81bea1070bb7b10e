// The rules about Shipwright's objects. Each row is a small edit of a sound Build or BuildRun.
import { describe, expect, test } from 'vitest'
import { validate } from '../../src/index.js'
import { buildConfig, policyOf, secretVolume, withVolumes } from '../support/objects.js'
import { checkText, scratch } from '../support/programs.js'
import { build, buildRun, inlineRun, params, SPEC, secretAt, strategy } from '../support/shipwright.js'

const said = ({ findings }) => findings.map(({ rule, field }) => `${rule.replace('shipwright-', '')} ${field}`.trim())
const textOf = (objects) => objects.map((object) => JSON.stringify(object)).join('\n---\n')
const check = (objects, options) => checkText(textOf(objects), options)
const rows = (table) => table.map(([name, object, ...findings]) => ({ name, object, findings }))

const FROM_SECRET = { name: 'token', key: 'a' }
const source = (type, blocks) => ({ source: { type, ...blocks } })
const [GIT, OCI] = [{ git: SPEC.source.git }, { ociArtifact: { image: 'registry.example.com/team/source' } }]
const output = (more) => ({ output: { ...SPEC.output, ...more } })
const trigger = (when) => ({ trigger: { when: [{ name: 'a', ...when }] } })
const values = (...paramValues) => ({ paramValues })
const LINUX = { os: 'linux', arch: 'arm64' }

describe('one object', () => {
  test.each(
    rows([
      ['a sound Build', build()],
      ['a sound BuildRun', buildRun(params({ a: 'b' }))],
      ['a sound inline spec', inlineRun()],
      ['a generated name', buildRun({}, { name: undefined, generateName: `${'a'.repeat(70)}-` })],
      ['a status', { ...build(), status: { registered: 'True' } }],
      ['a name of 63', build({}, { name: 'a'.repeat(63) })],
      ['a name of 64', build({}, { name: 'a'.repeat(64) }), 'name metadata.name'],
      ['no name', buildRun({}, { name: undefined }), 'name metadata.name'],
      ['no output', build({ output: undefined }), 'schema spec.output'],
      ['no spec', { ...build(), spec: undefined }, 'schema spec'],
      ['days', build({ timeout: '1d' }), 'schema spec.timeout'],
      ['a number for a value', build(params({ a: 1 })), 'schema spec.paramValues[0].value'],
      ['a fault of an inline spec', inlineRun({ output: {} }), 'schema spec.build.spec.output.image'],
      ['no source', build({ source: undefined })],
      ['an OCI source', build(source('OCI', OCI))],
      ['an upload', build(source('Local'))],
      ['the type OCIArtifact', build(source('OCIArtifact', OCI)), 'source spec.source.type'],
      ['a type with no block', build(source('Git')), 'source spec.source.type'],
      ['a type for another block', build(source('Local', GIT)), 'source spec.source.type'],
      ['two blocks', build(source('Git', { ...GIT, ...OCI })), 'ignored spec.source.ociArtifact'],
      ['two blocks inline', inlineRun(source('Git', { ...GIT, ...OCI })), 'source spec.build.spec.source.type'],
      ['a reserved parameter', buildRun(params({ DOCKERFILE: 'a' })), 'parameter spec.paramValues[0].name'],
      [
        'two values',
        build(values({ name: 'a', value: '', secretValue: FROM_SECRET })),
        'parameter spec.paramValues[0]',
      ],
      ['an empty item', build(params({ a: [{}] })), 'parameter spec.paramValues[0].values[0]'],
      ['an empty string', build(params({ a: '', b: [''] }))],
      [
        'an empty key',
        build(values({ name: 'a', configMapValue: { name: 'a', key: '' } })),
        'parameter spec.paramValues[0].configMapValue.key',
      ],
      [
        'a value and a valueFrom',
        build({ env: [{ name: 'A', value: 'a', valueFrom: { secretKeyRef: FROM_SECRET } }] }),
        'env spec.env[0].valueFrom',
      ],
      ['a name that later releases refuse', build({ env: [{ name: 'LD_PRELOAD' }] }), 'release spec.env[0].name'],
      ['a sound trigger', build(trigger({ type: 'Pipeline', objectRef: { name: 'a', status: ['Succeeded'] } }))],
      ['a trigger of no known type', build(trigger({ type: 'Github' })), 'trigger spec.trigger.when[0].type'],
      ['no images', build(trigger({ type: 'Image' })), 'trigger spec.trigger.when[0].image.names'],
      [
        'a name and a selector',
        build(trigger({ type: 'Pipeline', objectRef: { name: 'a', selector: { a: 'b' }, status: ['a'] } })),
        'trigger spec.trigger.when[0].objectRef.name',
      ],
      ['an inline trigger', inlineRun(trigger({ type: 'a' })), 'run spec.build.spec.trigger'],
      ['a name and a spec', buildRun({ build: { name: 'shop', spec: SPEC } }), 'run spec.build'],
      ['an override of an inline spec', inlineRun({}, params({ a: 'b' })), 'run spec.paramValues'],
      ['volumes beside an inline spec', inlineRun({}, secretAt('npm'))],
      ['nodes beside an inline spec', inlineRun({}, { nodeSelector: { a: 'b' } }), 'release spec.nodeSelector'],
      ['seconds for a timestamp', build(output({ timestamp: '1700000000' }))],
      [
        'the timestamp of no source',
        build({ source: undefined, ...output({ timestamp: 'SourceTimestamp' }) }),
        'output spec.output.timestamp',
      ],
      ['a platform twice', build(output({ platforms: [LINUX, LINUX] })), 'output spec.output.platforms[1]'],
      [
        'a toleration with a limit',
        buildRun({ tolerations: [{ key: 'a', operator: 'Exists', tolerationSeconds: 0 }] }),
        'scheduling spec.tolerations[0].tolerationSeconds',
      ],
      ['a stream tag', buildRun(output({ image: 'shop:1' })), 'output-image spec.output.image'],
      [
        'a stream tag with its namespace',
        build(output({ image: 'demo/shop:1' }), { namespace: 'demo' }),
        'output-image spec.output.image',
      ],
      ['a repository of Docker Hub', build(output({ image: 'someone/shop:1' }), { namespace: 'demo' })],
      ['two sources', build({ volumes: [{ name: 'a', emptyDir: {}, secret: {} }] }), 'volume spec.volumes[0]'],
      [
        'a mode in decimal',
        build({ volumes: [{ name: 'a', secret: { secretName: 'a', defaultMode: 644 } }] }),
        'volume-mode spec.volumes[0].secret.defaultMode',
      ],
    ]),
  )('$name', ({ object, findings }) => {
    expect(said(check([object]))).toEqual(findings)
    expect(said(validate(JSON.parse(JSON.stringify(object))))).toEqual(findings)
  })

  test('every fault shows at once', () => {
    const faults = { ...source('OCI', GIT), ...params({ 'shp-a': 'b' }), ...trigger({ type: 'GitHub' }), timeout: 5 }
    expect(check([build({ ...faults, env: [{ name: '' }] }, { name: 'a'.repeat(64) })]).summary.errors).toBe(6)
  })

  test.each([
    [output({ pushsecret: 'a' }), '"pushSecret"?'],
    [source('Git', { git: { ...GIT.git, ref: 'main' } }), '"revision"?'],
    [{ volumes: [{ name: 'a', mounts: [] }] }, 'only the strategy says where'],
  ])('an unknown field gets advice (%#)', (spec, advice) =>
    expect(check([build(spec)]).findings).toMatchObject([{ message: expect.stringContaining(advice) }]),
  )
})

describe('against the strategy', () => {
  const CSI = { driver: 'csi.sharedresource.openshift.io', readOnly: true, volumeAttributes: { sharedSecret: 'a' } }
  const steps = (name) => ({ strategy: { ...SPEC.strategy, stepResources: [{ name, resources: {} }] } })

  test.each(
    rows([
      ['its parameters', build(params({ dockerfile: 'a', 'build-args': ['A=1'] }))],
      ['another parameter', build(params({ dockerFile: 'a' })), 'strategy-parameter spec.paramValues[0].name'],
      ['a string for an array', build(params({ 'build-args': 'A=1' })), 'strategy-parameter spec.paramValues[0]'],
      ['an array for a string', build(params({ target: ['a'] })), 'strategy-parameter spec.paramValues[0]'],
      ['a placeholder for a name', build(params({ '${NAME}': 'a' }))],
      ['a Secret on a read-only mount', build(secretAt('npm'))],
      ['a Secret on a writable mount', build(secretAt('certs')), 'volume-writable spec.volumes[0].secret'],
      ['a csi volume there', build({ volumes: [{ name: 'certs', csi: CSI }] })],
      ['an undeclared volume', build(secretAt('other')), 'volume spec.volumes[0].name'],
      ['a fixed volume', build(secretAt('cache')), 'volume spec.volumes[0].name'],
      ['a volume that no step mounts', build(secretAt('spare')), 'ignored spec.volumes[0].name'],
      ['a run that replaces the Secret', inlineRun(secretAt('certs'), { volumes: [{ name: 'certs', csi: CSI }] })],
      ['an inline spec', inlineRun(secretAt('other')), 'volume spec.build.spec.volumes[0].name'],
      ['its step', build(steps('build'))],
      ['another step', build(steps('push')), 'strategy spec.strategy.stepResources[0].name'],
      ['a variable of its step', build({ env: [{ name: 'HOME', value: '/' }] }), 'env spec.env[0].name'],
      ['no kind', build({ strategy: { name: 'buildah' } }), 'strategy-missing spec.strategy.kind'],
    ]),
  )('$name', ({ object, findings }) =>
    expect(said(check([object, strategy({ step: { env: [{ name: 'HOME', value: '/a' }] } })]))).toEqual(findings),
  )

  test('a run is judged through the Build that it names, whose own faults are said once', () =>
    expect(said(check([buildRun(params({ a: 'b' })), build(secretAt('certs')), strategy()]))).toEqual([
      'strategy-parameter spec.paramValues[0].name',
      'volume-writable spec.volumes[0].secret',
    ]))

  test.each([
    ['a Build alone', [build()], ['warning shipwright-parameter-unset']],
    ['a Build that sets it', [build(params({ team: 'a' })), buildRun()], []],
    ['a run that sets it', [build(), buildRun(params({ team: 'a' }))], []],
    ['an inline spec', [inlineRun()], ['error shipwright-strategy-parameter']],
  ])('a parameter with no default: %s', (_, objects, findings) => {
    const report = check([...objects, strategy({ parameters: [{ name: 'team' }] })])
    expect(report.findings.map(({ severity, rule }) => `${severity} ${rule}`)).toEqual(findings)
  })

  const elsewhere = { ...strategy({ kind: 'BuildStrategy' }), metadata: { name: 'buildah', namespace: 'other' } }
  test.each([
    ['is not there', SPEC.strategy, [], /--strategies PATH/],
    ['is v1alpha1', SPEC.strategy, [{ ...strategy(), apiVersion: 'shipwright.io/v1alpha1' }], /--strategies PATH/],
    ['is in another namespace', { name: 'buildah' }, [elsewhere], /--strategies PATH/],
    ['has two versions', SPEC.strategy, [strategy(), strategy({ flags: ['--squash'] })], /several versions/],
  ])('nothing is guessed, and the report says so, where it %s', (_, reference, others, reason) => {
    const report = check([build({ ...secretAt('other'), strategy: reference }, { namespace: 'demo' }), ...others])
    expect(report).toMatchObject({
      findings: [],
      withoutStrategy: [{ kind: 'Build', name: 'shop', reason: expect.stringMatching(reason) }],
      notes: [expect.stringMatching(/^not checked against a strategy: 1 Shipwright build/)],
    })
  })
})

describe('the Dockerfile', () => {
  const BASE = 'FROM registry.example.com/base:1'
  const reportOn = (text, { spec, own, files, others = [] } = {}) =>
    check([build(spec), strategy(own), ...others], { sourceRoot: scratch({ Dockerfile: text, ...files }) })
  const rulesOn = (...input) => reportOn(...input).findings.map(({ rule }) => rule.replace('shipwright-', ''))
  const MISSING = `${BASE}\nCOPY gone /`
  const STAGES = `${BASE} AS test\nCOPY gone /\n${BASE} AS app\n${BASE}\nCOPY --from=test /a /`
  const ENV = { env: [{ name: 'MIRROR', value: 'a' }] }
  const lent = (flag) => ({ spec: secretAt('npm'), own: { flags: [flag] } })
  const [BOUND, SECRET] = [lent('--volume=/mnt/npm:/run/npm:ro'), lent('--secret=id=npm,src=/mnt/npm/.npmrc')]

  test.each([
    ['a missing file', MISSING, {}, ['copy-source-missing']],
    [
      'contextDir',
      MISSING,
      { spec: source('Git', { ...GIT, contextDir: 'app' }), files: { 'app/Dockerfile': MISSING, 'app/gone': '' } },
      [],
    ],
    ['a missing contextDir', BASE, { spec: source('Git', { ...GIT, contextDir: 'app' }) }, ['context-dir-missing']],
    ['the parameter', BASE, { spec: params({ dockerfile: 'Containerfile' }) }, ['dockerfile-missing']],
    ['heredocs', `${BASE}\nRUN <<EOF\nCOPY gone /\nEOF\nCOPY <<EOF /a\nb\nEOF`, {}, []],
    ['a stage that is used', STAGES, {}, ['copy-source-missing']],
    ['a stage that the target skips', STAGES, { spec: params({ target: 'app' }) }, []],
    ['no such target', BASE, { spec: params({ target: 'app' }) }, ['target']],
    ['an argument', 'ARG BASE\nFROM $BASE', { spec: params({ 'build-args': ['BASE=example.com/a'] }) }, []],
    ['no argument', 'ARG BASE\nFROM $BASE', {}, ['build-arg-missing']],
    ['an argument of no ARG', BASE, { spec: params({ 'build-args': ['A=1'] }) }, ['build-arg-unused']],
    ["the step's own argument", 'ARG BASE\nFROM $BASE', { own: { flags: ['--build-arg=BASE=example.com/a'] } }, []],
    ['env that RUN reads', `${BASE}\nRUN fetch $MIRROR`, { spec: ENV }, ['env-unseen']],
    ['env that a heredoc reads', `${BASE}\nRUN <<EOF\nfetch $MIRROR\nEOF`, { spec: ENV }, ['env-unseen']],
    ['env that ENV sets too', `${BASE}\nENV MIRROR=b\nRUN fetch $MIRROR`, { spec: ENV }, []],
    ['env for the step alone', `${BASE}\nRUN fetch`, { spec: ENV }, []],
    ['a folder of secrets', `${BASE}\nRUN npm ci --userconfig=/run/secrets/npm/.npmrc`, {}, ['mount-lost']],
    ['one that is tested for', `${BASE}\nRUN if [ -f /run/secrets/a ]; then cat /run/secrets/a; fi`, {}, []],
    ['one that a step fills', `${BASE}\nRUN fetch > /run/secrets/a\nRUN npm ci\nRUN cat /run/secrets/a`, {}, []],
    ["a volume of the step's alone", `${BASE}\nRUN cat /mnt/npm/a`, { spec: secretAt('npm') }, ['mount-lost']],
    [
      'a volume of the former BuildConfig',
      `${BASE}\nRUN npm ci\nRUN cat /opt/ca/a`,
      { others: [{ ...withVolumes(secretVolume('ca')), metadata: { name: 'shop' } }] },
      ['mount-lost'],
    ],
    ['a volume that the step passes on', `${BASE}\nRUN npm ci --userconfig /run/npm/.npmrc`, BOUND, []],
    ['a write to it', `${BASE}\nRUN touch /run/npm/a`, BOUND, ['run-writes-volume']],
    ['a write to a writable one', `${BASE}\nRUN touch /c/a`, lent('--volume=/cache:/c'), []],
    ['a copy from it', `${BASE}\nRUN cp /run/npm/.npmrc /a`, BOUND, ['secret-in-image']],
    [
      'a copy from a secret mount',
      `${BASE}\nRUN --mount=type=secret,id=npm cp /run/secrets/npm /a`,
      SECRET,
      ['secret-in-image'],
    ],
    [
      'an argument from a Secret',
      `${BASE}\nARG A\nRUN make`,
      { spec: params({ 'build-args': [{ secretValue: { ...FROM_SECRET, format: 'A=${SECRET_VALUE}' } }] }) },
      ['secret-in-build-arg'],
    ],
    [
      'one that env carries',
      `${BASE}\nARG A\nRUN make`,
      {
        spec: {
          ...params({ 'build-args': ['A=$(B)'] }),
          env: [{ name: 'B', valueFrom: { secretKeyRef: FROM_SECRET } }],
        },
      },
      ['secret-in-build-arg'],
    ],
    ['a secret mount', `${BASE}\nRUN --mount=type=secret,id=npm,required npm ci`, SECRET, []],
    ['one of another id', `${BASE}\nRUN --mount=type=secret,id=a,required npm ci`, SECRET, ['secret-mount-required']],
    ['one with no --secret', `${BASE}\nRUN --mount=type=secret,id=npm npm ci`, {}, ['secret-mount-empty']],
  ])('%s', (_, text, setting, rules) => expect(rulesOn(text, setting)).toEqual(rules))

  const script = (...lines) => ({
    step: {
      workingDir: '$(params.shp-source-root)',
      command: ['/bin/bash', '-c'],
      args: [lines.join('\n'), '--', '--context', '$(params.shp-source-context)', '--file', '$(params.dockerfile)'],
    },
  })
  const BUILD = 'buildah --storage-driver=vfs \\\n  bud "${more[@]}" --file="${file}" .'

  test('a script that enters the context and runs buildah is plain', () =>
    expect(rulesOn(MISSING, { own: script('set -eu', 'cd "${context}"', 'echo building', BUILD) })).toEqual([
      'copy-source-missing',
    ]))

  test.each([
    ['another tool', { step: { command: ['kaniko'] } }],
    ['an earlier step', { before: [{ name: 'prepare', command: ['make'] }] }],
    ['a script that makes files', script('cd "${context}"', 'make', BUILD)],
    ['a script that writes files', script('cd "${context}"', 'echo a > gone', BUILD)],
    ['another context', script('cd /tmp', BUILD)],
    ['another ignore file', { flags: ['--ignorefile=a'] }],
  ])('%s is not, and the source is reported as unread', (_, own) =>
    expect(reportOn(MISSING, { own })).toMatchObject({
      findings: [],
      unread: [{ reason: expect.stringContaining('does not plainly run buildah') }],
    }),
  )

  test('a run judges the Dockerfile again only where it names another', () => {
    const others = [buildRun(), buildRun(params({ dockerfile: 'gone' }), { name: 'other' })]
    expect(reportOn(MISSING, { others }).findings.map(({ name, rule }) => `${name} ${rule}`)).toEqual([
      'other dockerfile-missing',
      'shop copy-source-missing',
    ])
  })
})

describe('the policy', () => {
  const under = (keys, object, sourcePolicy) =>
    validate(JSON.parse(JSON.stringify(object)), { policy: policyOf(keys, sourcePolicy), namespace: 'demo' })
  const DENIED = { volumes: { deniedSecrets: ['prod-*'] } }
  const PROD = { name: 'prod-a', key: 'a' }

  test.each([
    ['volumes[0].secret.secretName', secretAt('a', 'prod-a')],
    [
      'volumes[0].projected.sources[0].secret.name',
      { volumes: [{ name: 'a', projected: { sources: [{ secret: { name: 'prod-a' } }] } }] },
    ],
    [
      'volumes[0].csi.nodePublishSecretRef.name',
      { volumes: [{ name: 'a', csi: { driver: 'a.b', nodePublishSecretRef: { name: 'prod-a' } } }] },
    ],
    ['env[0].valueFrom.secretKeyRef.name', { env: [{ name: 'A', valueFrom: { secretKeyRef: PROD } }] }],
    ['paramValues[0].secretValue.name', values({ name: 'a', secretValue: PROD })],
    ['paramValues[0].values[0].secretValue.name', params({ a: [{ secretValue: PROD }] })],
  ])('denies a Secret in %s', (field, spec) => {
    expect([build(spec), buildRun(spec), inlineRun(spec)].map((object) => said(under(DENIED, object)))).toEqual(
      ['spec', 'spec', 'spec.build.spec'].map((top) => [`secret-denied ${top}.${field}`]),
    )
  })

  test.each([
    [['Secret'], { hostPath: { path: '/' } }, false],
    [['Secret'], { persistentVolumeClaim: { claimName: 'a' } }, false],
    [['PersistentVolumeClaim'], { persistentVolumeClaim: { claimName: 'a' } }, true],
    [['Secret'], { secret: { secretName: 'a' } }, true],
  ])('allowedTypes %j and %j: %s', (allowedTypes, own, allowed) =>
    expect(under({ volumes: { allowedTypes } }, build({ volumes: [{ name: 'a', ...own }] })).allowed).toBe(allowed),
  )

  test.each([
    ['output.image', output({ image: 'quay.io/a/b' })],
    ['source.ociArtifact.image', source('OCI', { ociArtifact: { image: 'quay.io/a/b' } })],
    ['paramValues[0].value', params({ 'builder-image': 'quay.io/a/b' })],
    ['paramValues[0].value', params({ 'runtime-stage-from': 'quay.io/a/b' })],
  ])('denies a registry in %s', (field, spec) =>
    expect(said(under({ images: { blockedRegistries: ['quay.io'] } }, build(spec)))).toEqual([
      `registry-denied spec.${field}`,
    ]),
  )

  test("an exemption for a Build covers its runs, and no other's", () => {
    const exemptions = [{ rule: '*', namespace: 'demo', name: 'shop', reason: 'moving', expires: '2999-01-01' }]
    const spec = secretAt('a', 'prod-a')
    const objects = [build(spec), buildRun(spec), buildRun({ ...spec, build: { name: 'other' } })]
    expect(objects.map((object) => under({ ...DENIED, exemptions }, object).allowed)).toEqual([true, true, false])
  })

  test.each([
    [undefined, [false, true]],
    [['Shipwright'], [true, false]],
    [
      ['OpenShift', 'Shipwright'],
      [false, false],
    ],
  ])('a house rule for the platforms %j', (platforms, allowed) => {
    const houseRules = [{ id: 'own', platforms, expression: 'build.name == "other"', message: 'No.' }]
    expect([buildConfig(), build()].map((object) => under({ houseRules }, object).allowed)).toEqual(allowed)
  })

  test.each([
    'build.platform == "Shipwright" && build.kind == "Build" && build.strategy == "buildah"',
    'build.volumes.map(v, v.type + " " + v.source) == ["Secret token"]',
    'build.secrets.map(s, s.name) == ["token"]',
    'object.spec.timeout == "5m" && object.metadata.namespace == "demo"',
  ])('a house rule reads %s', (expression) => {
    const rule = { id: 'own', platforms: ['Shipwright'], message: 'No.' }
    const object = build({ ...secretAt('a'), timeout: '5m' })
    const verdicts = [expression, `!(${expression})`].map((text) =>
      under({ houseRules: [{ ...rule, expression: text }] }, object),
    )
    expect(verdicts.map(({ allowed }) => allowed)).toEqual([true, false])
  })
})
