// What the build controller puts in a build pod besides the build volumes.
import type { Path } from '../../common/path.js'
import type { LocalObjectReference } from '../../generated/api.js'
import { suffixedName } from '../../model/names.js'
import type { PodMount } from './mount-plan.js'
import { hasPod, type OpenShiftBuild, OUTPUT, SOURCE, STRATEGY } from './object.js'

const SECRETS = '/var/run/secrets/openshift.io'
const CONFIGS = '/var/run/configs/openshift.io'

export const CREDENTIAL_PATHS = [`${SECRETS}/push`, `${SECRETS}/pull`]
export const ENTITLEMENT_PATHS = ['etc-pki-entitlement', 'rhsm', 'redhat.repo'].map((name) => `/run/secrets/${name}`)

const DOCKER_SOCKET = '/var/run/docker.sock'
const CACHE = '/var/lib/containers/cache'
const NODE_CREDENTIALS = '/var/lib/kubelet/config.json'
const IN_EVERY_POD = ['/var/lib/containers', '/var/run/containers'].concat(
  ['build-system', 'certs', 'pki'].map((name) => `${CONFIGS}/${name}`),
)
const IN_BUILDER_PODS = [...IN_EVERY_POD, '/tmp/build', '/var/cache/blobs', CACHE, NODE_CREDENTIALS]

/** The build container's mount paths that no Secret or ConfigMap of the build causes. */
export function fixedMountPaths({ strategy }: OpenShiftBuild): string[] {
  if (strategy?.type !== 'Custom') return IN_BUILDER_PODS
  return strategy.options.exposeDockerSocket ? [...IN_EVERY_POD, DOCKER_SOCKET] : IN_EVERY_POD
}

export function isControllersHostPath({ strategy }: OpenShiftBuild, volumeName: string, path: unknown): boolean {
  if (volumeName === 'docker-socket') return path === DOCKER_SOCKET && strategy?.options.exposeDockerSocket === true
  return (
    (volumeName === 'buildcachedir' && path === CACHE) ||
    (volumeName === 'node-pullsecrets' && path === NODE_CREDENTIALS)
  )
}

export interface NamedObject extends PodMount {
  role: 'credential' | 'input' | 'custom'
  /** Which container mounts it; none does for a Jenkins pipeline, or where nothing would read it. */
  container: 'build' | 'clone' | undefined
}

type Mounting = Omit<NamedObject, 'objectName' | 'namePath' | 'volumeName'>

function namedObject(reference: LocalObjectReference, path: Path, suffix: string, mounting: Mounting): NamedObject {
  const objectName = reference.name ?? ''
  const volumeName = suffixedName(objectName, suffix).replaceAll('.', '-')
  return { objectName, namePath: [...path, 'name'], volumeName, ...mounting }
}

function credentials(build: OpenShiftBuild, container: NamedObject['container']): NamedObject[] {
  const { spec, source, strategy } = build
  const found: NamedObject[] = []
  const add = (secret: LocalObjectReference, path: Path, suffix: string, folder = suffix, where = container): void => {
    const mountPath = `${SECRETS}/${folder}`
    found.push(namedObject(secret, path, suffix, { type: 'Secret', role: 'credential', mountPath, container: where }))
  }
  if (spec.output?.pushSecret) add(spec.output.pushSecret, [...OUTPUT, 'pushSecret'], 'push')
  if (strategy?.options.pullSecret) add(strategy.options.pullSecret, [...strategy.path, 'pullSecret'], 'pull')
  source.images?.forEach(({ pullSecret }, index) => {
    if (pullSecret)
      add(pullSecret, [...SOURCE, 'images', index, 'pullSecret'], `source-image${index}`, `source-image/${index}`)
  })
  if (source.sourceSecret) {
    const mounting = { type: 'Secret', role: 'credential', mountPath: `${SECRETS}/source` } as const
    const cloner = container && (source.git || source.binary) ? 'clone' : undefined
    const where = strategy?.type === 'Custom' ? container : cloner
    found.push(
      namedObject(source.sourceSecret, [...SOURCE, 'sourceSecret'], 'source', { container: where, ...mounting }),
    )
  }
  return found
}

/** Every Secret and ConfigMap that a build names outside its volumes, in the order in which the controller mounts them. */
export function namedObjects(build: OpenShiftBuild): NamedObject[] {
  const { source, strategy } = build
  const container = hasPod(build) ? 'build' : undefined
  const found = credentials(build, container)
  source.secrets?.forEach(({ secret = {} }, index) => {
    const mounting = { type: 'Secret', role: 'input', mountPath: `${SECRETS}/build/${secret.name}`, container } as const
    found.push(namedObject(secret, [...SOURCE, 'secrets', index, 'secret'], 'build', mounting))
  })
  source.configMaps?.forEach(({ configMap = {} }, index) => {
    const mounting = { type: 'ConfigMap', role: 'input', mountPath: `${CONFIGS}/build/${configMap.name}` } as const
    const where = strategy?.type === 'Custom' ? undefined : container
    found.push(
      namedObject(configMap, [...SOURCE, 'configMaps', index, 'configMap'], 'build', { container: where, ...mounting }),
    )
  })
  strategy?.options.secrets?.forEach(({ secretSource = {}, mountPath = '' }, index) => {
    const path = [...STRATEGY, 'customStrategy', 'secrets', index, 'secretSource']
    found.push(namedObject(secretSource, path, 'secret', { type: 'Secret', role: 'custom', mountPath, container }))
  })
  return found
}

/** Whether the build container mounts something other than a build volume at a path. */
export function reservedBy(build: OpenShiftBuild, objects: NamedObject[]): (path: string) => boolean {
  const fixed = fixedMountPaths(build)
  const named = new Set(objects.filter(({ container }) => container === 'build').map(({ mountPath }) => mountPath))
  return (path) => fixed.includes(path) || named.has(path)
}
