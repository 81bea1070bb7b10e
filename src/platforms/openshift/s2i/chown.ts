// The volumes that S2I's recursive chown runs into. They are mounted read-only in that step too.

import { posix } from 'node:path'
import type { Path } from '../../../common/path.js'
import type { Input } from '../../../model/description.js'
import { MOST_INPUTS, MOST_PATHS } from '../../../model/limits.js'
import { overlaps } from '../../../model/unix-path.js'
import { isSoundDestination, type Volume } from '../../../model/volumes.js'
import type { S2iBuild } from './analysis.js'

export interface ChownClash {
  /** The volume's destinationPath, and its field. */
  mountedAt: string
  path: Path
  /** What chown is given, and what S2I has copied there. */
  folder: string
  content: Input | 'source' | 'scripts'
  /** Whether it holds wherever the builder image has S2I put the source. */
  isCertain: boolean
}

export function chownClashes({ dockerfile, builder }: S2iBuild, volumes: Volume[]): ChownClash[] {
  const { inputs, scripts, sourceFolder } = dockerfile
  const targets: Pick<ChownClash, 'folder' | 'content'>[] = [
    ...inputs.slice(0, MOST_INPUTS).map(({ input, destination }) => ({ folder: destination, content: input })),
    { folder: sourceFolder, content: 'source' },
  ]
  if (scripts.length > 0) targets.push({ folder: posix.join(sourceFolder, '../scripts'), content: 'scripts' })
  const destinations = volumes.flatMap(({ destinations }) => destinations).filter(isSoundDestination)
  return destinations.slice(0, MOST_PATHS).flatMap(({ path, clean }) => {
    const target = targets.find(({ folder }) => overlaps(clean, folder))
    if (!target) return []
    return {
      ...target,
      path,
      mountedAt: clean,
      isCertain: typeof target.content === 'object' || builder.isDestinationKnown,
    }
  })
}
