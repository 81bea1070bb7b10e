// Reviews made to be costly: far beyond each limit, and just within it.

import type { JsonRecord } from '../src/common/json.js'
import { MOST_VALUES } from '../src/model/limits.js'
import { times } from './workloads.js'

const MIB = 1024 * 1024

function review(object: JsonRecord, oldObject?: JsonRecord): string {
  const kind = { group: object.kind === 'Pod' ? '' : 'build.openshift.io', version: 'v1', kind: object.kind }
  const request = { uid: '1', kind, namespace: 'demo', operation: oldObject ? 'UPDATE' : 'CREATE', object, oldObject }
  return JSON.stringify({ apiVersion: 'admission.k8s.io/v1', kind: 'AdmissionReview', request })
}

const build = (dockerStrategy: JsonRecord, source: JsonRecord = {}, spec: JsonRecord = {}): JsonRecord => ({
  apiVersion: 'build.openshift.io/v1',
  kind: 'Build',
  metadata: { name: 'shop' },
  spec: { source: { dockerfile: 'FROM quay.io/a/b', ...source }, strategy: { dockerStrategy }, ...spec },
})

/** An update is judged twice. */
const twice = (object: JsonRecord): string => review(object, object)
const inline = (dockerfile: string, options: JsonRecord = {}): string => twice(build(options, { dockerfile }))
const filled = (unit: string, length = 58_000): string => unit.repeat(length / unit.length)
const empties = (count: number): JsonRecord[] => times(count, () => ({}))

const volume = (index: number, destinationPath = `/${index}`): JsonRecord => ({
  name: `v${index}`,
  source: { type: 'Secret', secret: { secretName: `s${index}` } },
  mounts: [{ destinationPath }],
})

function csiVolume(attributes: number): JsonRecord {
  const volumeAttributes = Object.fromEntries(times(attributes, (index) => [`a${index}`, 'a']))
  return { ...volume(0), name: 'a', source: { type: 'CSI', csi: { driver: 'a', readOnly: true, volumeAttributes } } }
}

function pod(volumes: unknown, containers: number, container: JsonRecord = {}): JsonRecord {
  const names = times(containers, (index) => `c${index}`)
  const annotations = {
    'buildgate.dev/volumes': typeof volumes === 'string' ? volumes : JSON.stringify(volumes),
    'buildgate.dev/containers': names.join(),
  }
  const labels = { 'buildgate.dev/build': 'true', 'openshift.io/build.name': 'a' }
  return {
    kind: 'Pod',
    metadata: { name: 'a', labels, annotations },
    spec: { containers: names.map((name) => ({ name, ...container })) },
  }
}

const withBuild = (object: JsonRecord, container: JsonRecord = {}): JsonRecord =>
  pod([], 1, { ...container, env: [{ name: 'BUILD', value: JSON.stringify(object) }] })
const within = (valuesEach: number): number => Math.floor((MOST_VALUES - 200) / valuesEach)

const DEEP = filled('/a', 200)
const FIFTY_COPIES = times(50, (index) => `RUN cp /0/a ${DEEP}/${index}`).join('\n')

/** Steps that are costly to follow through the files of a build with 100 volumes. The error has it judged twice. */
const COSTLY_STEPS = {
  'a RUN of 14,000 commands': `RUN ${filled('a b;')}`,
  'a RUN of 14,000 nested functions': `RUN ${filled('a() ')}`,
  'a RUN of 19,000 redirections': `RUN ${filled('</0')}`,
  '9,000 RUNs with an open quote': filled("RUN '\n"),
  'a RUN of 58,000 open brackets': `RUN ${filled('(')}`,
  'a RUN of 9,000 nested groups': `RUN ${filled('{ ', 18_000)}a${filled(' ;}', 27_000)}`,
  'a RUN of 29,000 nested substitutions': `RUN ${filled('$(')}`,
  'RUNs with 99 nested substitutions each': filled(`RUN ${'"$(a '.repeat(99)}${')"'.repeat(99)}\n`),
  'a RUN of 58,000 braces and globs': `RUN rm ${filled('{a,[*')}`,
  'a secret that is copied 2,000 times': `RUN cp /0/a /s/a\n${filled('RUN mv /s/a /s/b;mv /s/b /s/a\n')}`,
  '50 secrets against 2,000 globs': `${FIFTY_COPIES}\nENV a=${filled('/*a*', 200)}\n${filled('RUN cp -r $a /b;chmod -R 7 $a\n', 45_000)}`,
  'links that lead through 1,000 changes': `ENV a=${DEEP}\n${filled('RUN ln -s $a/b $a/c;ln -s $a/c $a/b;cat $a/b\n')}`,
  '190 stages that copy each other': `${FIFTY_COPIES}\n${times(190, (index) => `FROM a\nCOPY --from=${index} / .\nRUN cat ${DEEP}/1 ~/a`).join('\n')}`,
  '`npm ci` 1,000 times in a deep folder': `WORKDIR ${DEEP}\n${filled('COPY . .\nRUN npm ci\n')}`,
}

const HOSTILE_STEPS = Object.entries(COSTLY_STEPS).map(([title, steps]) => {
  const volumes = times(100, (index) => volume(index))
  return [title, () => twice(build({ volumes }, { dockerfile: `FROM a\n${steps}` }, { runPolicy: 'x' }))]
})

export const HOSTILE_REVIEWS: Record<string, () => string> = {
  ...Object.fromEntries(HOSTILE_STEPS),
  '2,000 variables from Secrets, and 5,000 RUNs that name one': () => {
    const env = times(2000, (index) => ({ name: `A${index}`, valueFrom: { secretKeyRef: { name: 'a', key: 'a' } } }))
    return twice(build({ env }, { dockerfile: `FROM a\n${filled('RUN a $A0\n', 50_000)}` }, { runPolicy: 'x' }))
  },
  '3,900 build arguments that look like addresses': () =>
    twice(
      build(
        { buildArgs: times(3900, (index) => ({ name: `A${index}`, value: filled('a://a:$@ ', 990) })) },
        {},
        { runPolicy: 'x' },
      ),
    ),
  'a pod of 1,000 volumes and 1,000 containers': () =>
    review(
      pod(
        times(1000, (index) => volume(index)),
        1000,
      ),
    ),
  'a pod of 1,000 volumes and 2 containers': () =>
    review(
      pod(
        times(1000, (index) => volume(index)),
        2,
      ),
    ),
  'a pod with an annotation of 19,000 empty volumes, updated': () => twice(pod(`[${filled('{},', 57_000)}]`, 1)),
  'a pod with an annotation of 2,000 empty volumes, updated': () => twice(pod(empties(2000), 1)),
  'a pod with 6,000 foreign mounts, updated': () =>
    twice(
      pod([], 1, {
        volumeMounts: times(within(3), (index) => ({ name: 'a', mountPath: `/run/openshift.io/volumes/${index}` })),
      }),
    ),
  'a pod whose BUILD has 10,000 volumes, updated': () => twice(withBuild(build({ volumes: empties(within(2)) }))),
  'a pod whose BUILD has 2,400,000 volumes': () => review(withBuild(build({ volumes: empties(2_400_000) }))),
  '400,000 volumes of `{}`': () => review(build({ volumes: empties(400_000) })),
  '2,400,000 volumes of `{}`': () => review(build({ volumes: empties(2_400_000) })),
  '4,000,000 nested lists': () =>
    review(build({ volumes: '?' })).replace('"?"', `${'['.repeat(4e6)}${']'.repeat(4e6)}`),
  '30,000 bad volumes, updated': () => twice(build({ volumes: empties(30_000) })),
  '19,000 bad volumes, updated': () => twice(build({ volumes: empties(within(1)) })),
  '2,400 nested volumes, updated': () =>
    twice(build({ volumes: times(within(8), (index) => volume(index % 1200, `${filled('/a', index % 400)}/b`)) })),
  '10,000 misspelt fields, updated': () =>
    twice(
      build({}, {}, { runPolicy: 'x', ...Object.fromEntries(times(within(2), (index) => [`volume${index}`, [1]])) }),
    ),
  '19,000 misspelt resources, updated': () =>
    twice(
      build({}, {}, { resources: { requests: Object.fromEntries(times(within(1), (index) => [`cpu${index}`, '1'])) } }),
    ),
  '19,000 mistyped triggers, updated': () =>
    twice(build({}, {}, { triggers: times(within(1), () => 1), resources: 1 })),
  '6,000 inputs, updated': () => twice(build({}, { secrets: times(within(3), () => ({ secret: { name: 'a' } })) })),
  '5,000 source images, updated': () =>
    twice(build({}, { images: times(within(4), (index) => ({ from: { kind: 'DockerImage', name: `a${index}` } })) })),
  'one destination of 3.9 MiB, updated': () => twice(build({ volumes: [volume(0, filled('/a/..', 3.9 * MIB))] })),
  'one name of 3.9 MiB, updated': () => twice(build({ volumes: [{ name: filled('a:@\n', 3.1 * MIB) }] })),
  'a git URI of 3.9 MiB, updated': () =>
    twice(build({}, { git: { uri: `https://${filled('a:@/', 3.9 * MIB)}` } }, { runPolicy: 'x' })),
  'a mount with 40,000 times `,from=r""r`': () => inline(`FROM a\nRUN --mount=type=bind${',from=r""r'.repeat(40_000)}`),
  'the same, within 60,000 bytes': () => inline(`FROM a\nRUN --mount=type=bind${filled(',from=r""r')}`),
  '200 stages that each run 1,000 triggers': () =>
    inline(`FROM a AS a\n${'ONBUILD COPY --from=$a b c\n'.repeat(1000)}${'FROM a\n'.repeat(199)}`),
  'ARGs that double, in 5,000 COPYs': () =>
    inline(`FROM a\nARG a=a/a/a/a/\n${'ARG a=$a$a\n'.repeat(7)}${filled('COPY $a /0\n')}`, {
      volumes: times(100, (index) => volume(index)),
    }),
  '10,000 build arguments against 1,000 ARGs': () =>
    inline(`FROM a\n${times(1000, (index) => `ARG ${filled('A', 40)}${index}`).join('\n')}`, {
      buildArgs: times(within(2), (index) => ({ name: `${filled('B', 40)}${index}` })),
    }),
  '3,900 env values full of variables, updated': () =>
    twice(
      build(
        { env: times(3900, (index) => ({ name: `A${index}`, value: `\${a}${filled('$a', 1000)}` })) },
        {},
        { runPolicy: 'x' },
      ),
    ),
  'one env value of 3.9 MiB, updated': () =>
    twice(build({ env: [{ name: 'A', value: `\${a}${filled('$a', 3.9 * MIB)}` }] }, {}, { runPolicy: 'x' })),
  "an input's folder of 3.9 MiB, updated": () =>
    twice(
      build(
        {},
        {
          dockerfile: 'FROM a\nCOPY a b /',
          secrets: [{ secret: { name: 'a' }, destinationDir: filled('a/', 3.9 * MIB) }],
        },
        { runPolicy: 'x' },
      ),
    ),
  '18,000 globs against 20 deep inputs': () =>
    twice(
      build(
        {},
        {
          dockerfile: `FROM a\nARG a=${filled('*/', 250)}b\nCOPY ${filled('$a ', 54_000)}/`,
          secrets: times(20, (index) => ({ secret: { name: `s${index}` }, destinationDir: filled('a/', 250) })),
        },
        { runPolicy: 'x' },
      ),
    ),
  '9,900 triggers that watch a tag of 3 MiB, updated': () =>
    twice({
      ...build(
        { from: { kind: 'ImageStreamTag', name: filled('a', 3 * MIB) } },
        {},
        {
          triggers: times(within(2), () => ({ type: 'ImageChange' })),
          output: { to: { kind: 'ImageStreamTag', name: 'a:b' } },
        },
      ),
      kind: 'BuildConfig',
    }),
  'a container with a name of 3 MiB that lacks 1,000 mounts, updated': () =>
    twice(withBuild(build({ volumes: times(1000, (index) => volume(index)) }), { name: filled('a', 3 * MIB) })),
  '1,000 namesakes of a CSI volume with 10,000 attributes, updated': () =>
    twice(build({ volumes: times(1000, (index) => csiVolume(index === 0 ? 10_000 : 0)) })),
  'a pod with 4,000 namesakes of that volume, updated': () => {
    const object = pod([csiVolume(10_000)], 1)
    const volumes = times(4000, () => ({ name: 'a-user-build-volume', csi: { driver: 'a', readOnly: true } }))
    return twice({ ...object, spec: { containers: [{ name: 'c0' }], volumes } })
  },
  'a hook of 58,000 bytes that writes to volumes': () =>
    twice(
      build(
        { volumes: times(100, (index) => volume(index)) },
        {},
        { postCommit: { command: [filled('rm -r / ;')] }, runPolicy: 'x' },
      ),
    ),
}

const ENV = 'object.spec.strategy.dockerStrategy.env'
const NOTES = 'object.metadata.annotations'

const annotated = (annotations: JsonRecord, source: JsonRecord = {}): string =>
  twice({
    ...build({ env: times(4000, (index) => ({ name: `A${index}` })) }, source),
    metadata: { name: 'shop', annotations },
  })

/** Each is sent to a server with three house rules that run the expression once for each of 4,000 variables. */
export const HOSTILE_TO_HOUSE_RULES: Record<string, [expression: string, review: () => string]> = Object.fromEntries(
  Object.entries({
    'a git URL of 250 KiB': [
      'build.gitHost != ""',
      () => annotated({}, { git: { uri: `https://${filled('a', 256_000)}/a` } }),
    ],
    'a map of 10,000 keys, compared with null': [
      `${NOTES} != null`,
      () => annotated(Object.fromEntries(times(10_000, (index) => [`k${index}`, '']))),
    ],
    'a pattern of 4 KiB that ignores case': [
      `!variable.name.matches(${NOTES}.a)`,
      () => annotated({ a: `(?i)${'[B-\u{1e942}]'.repeat(500)}` }),
    ],
    'a pattern of half a million instructions': [
      `!variable.name.matches(${NOTES}.a)`,
      () => annotated({ a: `(${filled('a', 500)}){1000}` }),
    ],
    'a pattern of 1,000 Unicode classes': [
      `variable.name.matches(${NOTES}.a)`,
      () => annotated({ a: `${'\\pL|'.repeat(1000)}a` }),
    ],
    'a text that leads a pattern through a million states': [
      `!${NOTES}.a.matches("0[01]{20}[23]")`,
      () => annotated({ a: times(5000, (index) => ((index * 2_654_435_761) % 2 ** 20).toString(2)).join('') }),
    ],
  } satisfies Record<string, [string, () => string]>).map(([title, [body, make]]) => [
    `house rules on ${title}`,
    [`${ENV}.all(variable, ${body})`, make],
  ]),
)
