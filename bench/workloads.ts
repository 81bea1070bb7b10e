// The files and objects that the benchmark works on.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type JsonRecord, recordOf } from '../src/common/json.js'
import { expectThat, type Run } from './measure.js'
import { peerReview } from './servers.js'

const CORPUS = '../shared/corpus'
const MANIFEST = /\.(ya?ml|json)$/

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index))

export function write({ scratch }: Run, name: string, content: unknown): string {
  const file = join(scratch, name)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content))
  return file
}

export const peerObject = (name: string): JsonRecord =>
  JSON.parse(readFileSync(peerReview(name), 'utf8')).request.object

export const named = (name: string, namespace = 'demo'): JsonRecord => ({
  ...peerObject('allowed'),
  metadata: { name, namespace },
})

export function withVolumes(count: number): JsonRecord {
  const volumes = times(count, (index) => ({
    name: `v${index}`,
    source: { type: 'Secret', secret: { secretName: `s${index}` } },
    mounts: [{ destinationPath: `/opt/${index}` }],
  }))
  const object = peerObject('allowed')
  return { ...object, spec: { ...recordOf(object.spec), strategy: { dockerStrategy: { volumes } } } }
}

/** The stock pod's review, with the build volumes' mounts taken away. */
export function unwiredPod(run: Run): string {
  const isWiring = ({ mountPath }: JsonRecord): boolean =>
    String(mountPath).startsWith('/var/run/openshift.io/volumes/')
  const review = JSON.parse(readFileSync(peerReview('pod'), 'utf8'), (key, value) =>
    key === 'volumeMounts' ? value.filter((mount: JsonRecord) => !isWiring(mount)) : value,
  )
  return write(run, 'unwired-pod.json', review)
}

/** A Build with three images. Under `largePolicy` each is tried against nearly every rule, and one is converted. */
export function buildWithImages(run: Run): string {
  const review = JSON.parse(readFileSync(peerReview('allowed'), 'utf8'))
  const { kind, object } = review.request
  kind.kind = 'Build'
  object.kind = 'Build'
  object.spec.source.dockerfile = `ARG TAG=22
FROM node:\${TAG} AS build
RUN npm ci && npm run build
FROM quay.io/team/runtime:1
COPY --from=build /app /app
COPY --from=quay.io/team/tools:1 /bin/tini /bin/tini
`
  // A finding, so that the exemptions are consulted.
  object.spec.source.secrets = [{ secret: { name: 'settings' } }]
  return write(run, 'build.json', review)
}

/** 200 source rules and 500 exemptions. Those that match come last. */
export function largePolicy(run: Run): string {
  const selector = (image: string): object => ({ identifier: `docker-image://${image}` })
  const rules = [
    ...times(198, (index) => ({
      action: 'DENY',
      selector: selector(
        [`quay.io/old-${index}/*`, `docker.io/library/old-${index}:1`, `*/legacy-${index}/*`][index % 3] ?? '',
      ),
    })),
    { action: 'CONVERT', selector: selector('docker.io/library/node:22'), updates: selector('quay.io/team/node:22') },
    { action: 'ALLOW', selector: selector('quay.io/team/*') },
  ]
  const exemption = { rule: '*', reason: 'moving to volumes', expires: '2999-01-01' }
  const exemptions = [
    ...times(499, (index) => ({
      ...exemption,
      namespace: index % 2 ? `team-${index}-*` : 'demo',
      name: `app-${index}-*`,
    })),
    { ...exemption, namespace: 'demo', name: 'shop' },
  ]
  const images = { sourcePolicy: write(run, 'source-policy.json', { rules }) }
  return write(run, 'policy.json', { apiVersion: 'buildgate.dev/v1', kind: 'Policy', images, exemptions })
}

function sourceFiles({ manifests }: Run): [folder: string, names: string[]] {
  if (manifests === undefined && existsSync(CORPUS)) {
    const rows = readFileSync(join(CORPUS, 'expected.tsv'), 'utf8').split('\n')
    return [
      join(CORPUS, 'files'),
      rows.map((line) => line.split('\t')).flatMap(([name = '', expected]) => (expected === 'admit' ? name : [])),
    ]
  }
  const folder = manifests ?? 'test/fixtures'
  return [folder, readdirSync(folder, { recursive: true, encoding: 'utf8' })]
}

export interface Manifests {
  count: number
  /** Folders with one copy of the files, and with ten. */
  once: string
  tenfold: string
  /** The file of median size. */
  typical: string
}

export function copyManifests(run: Run): Manifests {
  const [folder, all] = sourceFiles(run)
  const sizeOf = (name: string): number => statSync(join(folder, name)).size
  const names = all
    .filter((name) => MANIFEST.test(name) && statSync(join(folder, name)).isFile())
    .slice(0, run.isQuick ? 10 : undefined)
  expectThat(names.length > 0, `${folder} holds YAML or JSON files`)
  const tenfold = join(run.scratch, 'manifests')
  for (let copy = 0; copy < 10; copy++) {
    for (const name of names) cpSync(join(folder, name), join(tenfold, String(copy), name), { dereference: true })
  }
  const once = join(tenfold, '0')
  const typical = join(once, names.toSorted((a, b) => sizeOf(a) - sizeOf(b))[names.length >> 1] ?? '')
  return { count: names.length, once, tenfold, typical }
}
