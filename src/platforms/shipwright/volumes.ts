// The volumes and Secrets that a Shipwright object names. The strategy, not the build, says where a volume is mounted.

import { recordOf, textOf } from '../../common/json.js'
import { type Path, valueAt } from '../../common/path.js'
import type * as Api from '../../generated/shipwright-api.js'
import type { SecretUse } from '../../model/description.js'
import { cleanPath, isAtOrBelow } from '../../model/unix-path.js'
import { contentOf, type Destination, isSoundDestination, type Volume } from '../../model/volumes.js'
import { itemsOf, type Placed, valuesOf } from './object.js'
import type { ShipwrightBuild } from './resolve.js'

/** The fields of a volume that name its source. */
export const sourceKeysOf = (volume: Placed<Api.Volume>): string[] =>
  Object.keys(volume).filter((key) => key !== 'name' && key !== 'path')

const typeOf = (key: string): string =>
  key === 'csi' || key === 'nfs' ? key.toUpperCase() : key.charAt(0).toUpperCase() + key.slice(1)

/** Of two volumes of one name, Shipwright takes the later. */
export const volumesInForce = ({ specs }: ShipwrightBuild): Placed<Api.Volume>[] => [
  ...new Map(itemsOf(specs, 'volumes').map((volume) => [volume.name, volume])).values(),
]

/** RUN sees a volume only where the step passes its folder to buildah, and can write to it unless it is read-only. */
function destinationsOf(
  { strategy }: ShipwrightBuild,
  { name, path, secret, configMap }: Placed<Api.Volume>,
): Destination[] {
  const { step, binds = [] } = strategy?.buildah ?? {}
  const mounts = step?.mounts.filter((mount) => mount.name === name) ?? []
  const folders = binds.flatMap(({ from, to, options }) => {
    const mount = mounts.find(({ mountPath }) => cleanPath(mountPath) === cleanPath(from))
    const isReadOnly = secret || configMap || mount?.isReadOnly || options.includes('ro')
    return mount && isReadOnly && !options.includes('O') && !/[$%]/.test(to) ? to : []
  })
  return [...new Set(folders)]
    .map((text) => ({ path: [...path, 'name'], text, clean: cleanPath(text) }))
    .filter(isSoundDestination)
}

function secretMountsOf({ strategy }: ShipwrightBuild, volume: string): Volume['secretMounts'] {
  const { step, secrets } = strategy?.buildah ?? {}
  const folders = step?.mounts.flatMap(({ name, mountPath }) => (name === volume ? cleanPath(mountPath) : [])) ?? []
  return secrets?.filter(({ file }) => folders.some((folder) => isAtOrBelow(cleanPath(file), folder)))
}

export function volumesOf(build: ShipwrightBuild): Volume[] {
  const inForce = new Set(volumesInForce(build).map(({ path }) => path.join()))
  return itemsOf(build.specs, 'volumes').map((written) => {
    const { path, name = '', secret, configMap, csi } = written
    const volume = { path, name, source: { secret, configMap, csi }, sourcePath: path }
    // Kubernetes takes a volume with no source for an emptyDir.
    const [key = 'emptyDir'] = sourceKeysOf(written)
    const isInForce = inForce.has(path.join())
    return {
      ...volume,
      content: contentOf(volume),
      type: { value: typeOf(key), path: [...path, key] },
      destinations: isInForce ? destinationsOf(build, written) : [],
      secretMounts: isInForce ? secretMountsOf(build, name) : [],
    }
  })
}

/** The fields that name a Secret in a projected volume, or as the login of a storage driver. */
function secretFieldsOf(volume: Placed<Api.Volume>): Path[] {
  const projected = (volume.projected?.sources ?? []).map((_, index) => [
    'projected',
    'sources',
    index,
    'secret',
    'name',
  ])
  const logins = sourceKeysOf(volume).map((key) => [key, 'secretRef', 'name'])
  return [...projected, ...logins, ['azureFile', 'secretName']]
}

/** Less those of `secret` and `csi` volumes, which the description's volumes give. */
export function secretUsesOf({ specs, definition }: ShipwrightBuild): SecretUse[] {
  const uses: SecretUse[] = []
  const add = (use: SecretUse['use'], holder: { path: Path }, field: Path): void => {
    const name = textOf(valueAt(recordOf(holder), field))
    // A clone Secret is readable, since it is sent to whatever host the author names.
    const isReadable = use !== 'push' && use !== 'pull' && use !== 'webhook'
    if (name) uses.push({ name, use, path: [...holder.path, ...field], isReadable })
  }
  for (const volume of itemsOf(specs, 'volumes'))
    for (const field of secretFieldsOf(volume)) add('volume', volume, field)
  for (const variable of itemsOf(specs, 'env')) add('env', variable, ['valueFrom', 'secretKeyRef', 'name'])
  for (const parameter of itemsOf(specs, 'paramValues'))
    for (const value of valuesOf(parameter))
      add(parameter.name === 'build-args' ? 'buildArg' : 'parameter', value, ['secretValue', 'name'])
  for (const spec of specs) add('push', spec, ['output', 'pushSecret'])
  if (definition) {
    add('source', definition, ['source', 'git', 'cloneSecret'])
    add('pull', definition, ['source', 'ociArtifact', 'pullSecret'])
    add('webhook', definition, ['trigger', 'triggerSecret'])
  }
  return uses
}
