// Default volumes give way to the build's own.
import type { MountableVolume, PlannedVolume } from '../model/mount-plan.js'
import { overlaps } from '../model/unix-path.js'
import { likenessOf } from '../model/wiring.js'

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
export const isDefaultVolume = (defaults: MountableVolume[], { declared }: PlannedVolume): boolean =>
  defaults.some((volume) => volume.declared.name === declared.name && likenessOf(volume.declared)(declared))
