// Default volumes give way to the build's own.

import { overlaps } from '../model/unix-path.js'
import type { Volume } from '../model/volumes.js'
import type { MountableVolume, PlannedVolume } from '../platforms/openshift/mount-plan.js'
import { likenessOf } from '../platforms/openshift/wiring.js'

/** What two volumes cannot share. */
export function sharedBy(one: MountableVolume, other: PlannedVolume): string | undefined {
  if (one.declared.name === other.declared.name) return 'name'
  if (one.mount.volumeName === other.mount?.volumeName) return "object's name"
  // One read-only mount inside another fails every RUN, so nesting counts too.
  const nests = one.destinations.some(({ clean }) => other.destinations.some((theirs) => overlaps(clean, theirs.clean)))
  return nests ? 'destination' : undefined
}

/** The defaults that collide with none of `own`, and have no destination that `isTaken`. */
export function applicableDefaults(
  defaults: MountableVolume[],
  own: PlannedVolume[],
  isTaken: (destination: string) => boolean = () => false,
): MountableVolume[] {
  return defaults.filter(
    (volume) =>
      !own.some((other) => sharedBy(volume, other)) && !volume.destinations.some(({ clean }) => isTaken(clean)),
  )
}

/** A default is the platform team's own choice, so the limits that they set for users do not hold for it. */
export const isDefaultVolume = (defaults: MountableVolume[], volume: Volume): boolean =>
  defaults.some(
    ({ name, declared }) => name === volume.name && 'declared' in volume && likenessOf(declared)(volume.declared),
  )

export const usersVolumes = (volumes: Volume[], defaults: MountableVolume[]): Volume[] =>
  defaults.length > 0 ? volumes.filter((volume) => !isDefaultVolume(defaults, volume)) : volumes
