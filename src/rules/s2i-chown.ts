// The volumes that S2I's recursive chown runs into. They are mounted read-only in that step too.

import { posix } from 'node:path'
import { quote } from '../common/text.js'
import { MOST_INPUTS, MOST_PATHS } from '../model/limits.js'
import type { Problem } from '../model/problem.js'
import { isAtOrBelow, overlaps } from '../model/unix-path.js'
import { isSoundDestination } from '../model/volumes.js'
import { DESTINATION_LABEL } from '../platforms/openshift/s2i/builder-image.js'
import { SCRIPTS } from '../platforms/openshift/s2i/dockerfile.js'
import { isDestinationKnown } from './s2i-builder.js'
import type { SubjectWith } from './subject.js'

export interface ChownClash extends Problem {
  /** Whether it holds wherever the builder image has S2I put the source. */
  isCertain: boolean
}

export const volumeAt = (folder: string): string =>
  `volumes:\n  - name: maven\n    source: {type: Secret, secret: {secretName: maven}}\n    mounts: [{destinationPath: ${folder}}]`

export function chownClashes(subject: SubjectWith<'s2i' | 'volumes'>): ChownClash[] {
  const { inputs, scripts, sourceFolder } = subject.s2i.dockerfile
  const ownFolders = [sourceFolder, ...(scripts.length > 0 ? [posix.join(sourceFolder, '../scripts')] : [])]
  const destinations = subject.volumes.flatMap(({ destinations }) => destinations).filter(isSoundDestination)
  return destinations.slice(0, MOST_PATHS).flatMap(({ path, clean }): ChownClash | [] => {
    const staged = inputs.slice(0, MOST_INPUTS).find(({ destination }) => overlaps(clean, destination))
    const folder = staged?.destination ?? ownFolders.find((own) => overlaps(clean, own))
    if (!folder) return []
    const content = staged
      ? `${staged.input.type} ${quote(staged.input.name)}`
      : folder === sourceFolder
        ? 'the source'
        : 'the scripts'
    const isCertain = staged !== undefined || isDestinationKnown(subject)
    const fault = isAtOrBelow(clean, folder) ? 'is read-only' : 'hides that folder'
    const step = `S2I copies ${content} to ${quote(folder)} and runs "chown -R" there`
    return {
      path,
      key: clean,
      isCertain,
      dependsOn: [staged ? [...staged.input.path, 'destinationDir'] : SCRIPTS],
      problem: `${isCertain ? step : `Unless the builder image sets ${DESTINATION_LABEL}, ${step}`}. The volume at ${quote(clean)} ${fault}, so the build would fail.`,
      remedy: staged
        ? 'Give the input a destinationDir that does not overlap the volume, or mount the volume elsewhere.'
        : 'Mount the volume elsewhere, such as under /run, and name that path in a variable or in your assemble script.',
    }
  })
}
