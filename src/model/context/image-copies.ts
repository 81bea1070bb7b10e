// Where the files of source images arrive. The builder runs `cp -r` into a folder that starts at the top of the clone.

import { posix } from 'node:path'
import type { Path } from '../../common/path.js'
import type { Field, SourceDescription } from '../description.js'
import { cleanPath } from '../unix-path.js'
import { segmentMatcher } from './glob.js'
import { segmentsOf } from './tree.js'

export interface ImageCopy {
  sourcePath: Field
  destinationDir: Field
  /** `destinationDir`, clean and with "/" for the top of the clone. */
  folder: string
  /** The last name of `sourcePath`, under which it arrives in that folder. Empty where its content arrives instead. */
  name: string
  /** The folder, or that name in it. The copy touches nothing else. */
  arrival: string
}

export const imageCopiesOf = ({ images }: SourceDescription, isUnknown?: (path: Path) => boolean): ImageCopy[] =>
  images.flatMap(({ copies }) =>
    copies.map(({ sourcePath, destinationDir }) => {
      const isAnyName = sourcePath.value.endsWith('/.') || isUnknown?.(sourcePath.path)
      const name = isAnyName ? '' : posix.basename(cleanPath(`/${sourcePath.value}`))
      const folder = cleanPath(`/${destinationDir.value}`)
      return { sourcePath, destinationDir, folder, name, arrival: posix.join(folder, name) }
    }),
  )

/** Whether a path from the top of the clone, which may be a glob, names the arrival, or something above or below it. */
export function mayReach(path: string, arrival: string): boolean {
  const segments = segmentsOf(path)
  return segmentsOf(arrival)
    .slice(0, segments.length)
    .every((name, index) => segmentMatcher(segments[index] ?? '')(name))
}
