// Shipwright's objects, as small edits of sound ones.
const objectOf = (kind, name, spec, metadata) => ({
  apiVersion: 'shipwright.io/v1beta1',
  kind,
  metadata: { name, ...metadata },
  spec,
})

export const SPEC = {
  source: { type: 'Git', git: { url: 'https://git.example.com/team/shop.git' } },
  strategy: { kind: 'ClusterBuildStrategy', name: 'buildah' },
  output: { image: 'registry.example.com/team/shop' },
}

export const build = (spec = {}, metadata = {}) => objectOf('Build', 'shop', { ...SPEC, ...spec }, metadata)

export const buildRun = (spec = {}, metadata = {}) =>
  objectOf('BuildRun', 'shop-1', { build: { name: 'shop' }, ...spec }, metadata)

export const inlineRun = (spec = {}, own = {}) => buildRun({ build: { spec: { ...SPEC, ...spec } }, ...own })

/** `{a: 'x', b: ['y']}` as paramValues. */
export const params = (values) => ({
  paramValues: Object.entries(values).map(([name, value]) =>
    Array.isArray(value)
      ? { name, values: value.map((item) => (typeof item === 'string' ? { value: item } : item)) }
      : { name, value },
  ),
})

export const secretAt = (name, secretName = 'token') => ({ volumes: [{ name, secret: { secretName } }] })

const PARAMETERS = [
  { name: 'dockerfile', default: 'Dockerfile' },
  { name: 'target', default: '' },
  { name: 'build-args', type: 'array', defaults: [] },
]

/** Its step has `certs` writable, `npm` read-only, and `cache`, which no build may override. */
export function strategy({ flags = [], step = {}, before = [], parameters = [], kind = 'ClusterBuildStrategy' } = {}) {
  const own = {
    name: 'build',
    image: 'quay.io/containers/buildah',
    workingDir: '$(params.shp-source-context)',
    command: ['buildah'],
    args: ['build', '--file=$(params.dockerfile)', '--target=$(params.target)', ...flags, '.'],
    volumeMounts: [
      { name: 'certs', mountPath: '/etc/pki/entitlement' },
      { name: 'npm', mountPath: '/mnt/npm', readOnly: true },
      { name: 'cache', mountPath: '/cache' },
    ],
  }
  return objectOf(kind, 'buildah', {
    steps: [...before, { ...own, ...step }],
    parameters: [...PARAMETERS, ...parameters].map((parameter) => ({ description: 'A value.', ...parameter })),
    volumes: ['certs', 'npm', 'spare', 'cache'].map((name) => ({ name, overridable: name !== 'cache', emptyDir: {} })),
  })
}
