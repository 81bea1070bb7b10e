import { replaceSpans } from '../model/dockerfile/locations.js'
import { isAtOrBelow } from '../model/unix-path.js'
import { reservedBy } from '../platforms/openshift/controller-mounts.js'
import { type MountableVolume, TRUSTED_CA_PATH } from '../platforms/openshift/mount-plan.js'
import { type OpenShiftBuild, takesVolumes } from '../platforms/openshift/object.js'
import { applicableDefaults } from '../policy/defaults.js'
import type { JudgedImage } from '../policy/images.js'
import type { Settings } from '../policy/policy.js'
import type { Subject } from '../rules/subject.js'

export type Conversion = JudgedImage & { target: string }

export interface Amendments {
  defaults: MountableVolume[]
  conversions: Conversion[]
}

function defaultsFor(
  openshift: OpenShiftBuild,
  { mountPlan, objects }: Amendable,
  { defaults }: Settings,
): MountableVolume[] {
  if (defaults.length === 0 || !takesVolumes(openshift.strategy)) return []
  const isReserved = reservedBy(openshift, objects)
  const hidesTrustedCA = (path: string): boolean =>
    openshift.spec.mountTrustedCA === true && isAtOrBelow(TRUSTED_CA_PATH, path)
  return applicableDefaults(defaults, mountPlan, (path) => isReserved(path) || hidesTrustedCA(path))
}

type Amendable = Pick<Subject, 'openshift' | 'mountPlan' | 'objects' | 'images'>

/** Nothing in audit mode, and nothing for an object that OpenShift is about to refuse as malformed. */
export function amendmentsOf(subject: Amendable, settings: Settings): Amendments {
  const { openshift } = subject
  if (settings.mode === 'audit' || openshift?.mistyped.length !== 0 || openshift.strategies.length !== 1)
    return { defaults: [], conversions: [] }
  const isConversion = (image: JudgedImage): image is Conversion => image.target !== undefined
  return { defaults: defaultsFor(openshift, subject, settings), conversions: subject.images.filter(isConversion) }
}

/** An inline Dockerfile with the images that it names converted. */
export const convertedDockerfile = (text: string, conversions: Conversion[]): string =>
  replaceSpans(
    text,
    conversions.flatMap(({ span, target }) => (span ? [{ ...span, text: target }] : [])),
  )
