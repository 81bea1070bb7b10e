import type { Path } from '../../common/path.js'
import type { BuildSource } from '../../generated/api.js'
import { cleanPath } from '../unix-path.js'

/** A Secret or ConfigMap whose keys the builder copies into a Docker build's context, as files. */
export interface Input {
  path: Path
  type: 'Secret' | 'ConfigMap'
  name: string
  destinationDir: string
  /** Clean, and from the context folder, which is ".". */
  folder: string
}

export function inputsOf({ secrets = [], configMaps = [] }: BuildSource, at: Path): Input[] {
  const input = (type: Input['type'], path: Path, name = '', destinationDir = ''): Input => ({
    path,
    type,
    name,
    destinationDir,
    folder: cleanPath(`./${destinationDir}`),
  })
  return [
    ...secrets.map((item, index) => input('Secret', [...at, 'secrets', index], item.secret?.name, item.destinationDir)),
    ...configMaps.map((item, index) =>
      input('ConfigMap', [...at, 'configMaps', index], item.configMap?.name, item.destinationDir),
    ),
  ]
}
