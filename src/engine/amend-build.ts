// What the policy adds to a new Build: default volumes and converted images.

import { toPointer } from '../common/path.js'
import { type DecodedBuild, decodeBuild, takesVolumes } from '../model/build.js'
import { namedObjects, reservedBy } from '../model/controller-mounts.js'
import { DOCKERFILE } from '../model/dockerfile/final.js'
import { replaceSpans } from '../model/dockerfile/places.js'
import { isOversized } from '../model/limits.js'
import { type MountableVolume, planMounts, TRUSTED_CA_PATH } from '../model/mount-plan.js'
import { sourcesOf } from '../model/sources.js'
import { isAtOrBelow } from '../model/unix-path.js'
import { applicableDefaults } from '../policy/defaults.js'
import { type JudgedImage, judgeImages } from '../policy/images.js'
import { type Settings, settingsFor } from '../policy/policy.js'
import type { Context } from './findings.js'
import { appendItems, type PatchOperation } from './patch.js'

export type Conversion = JudgedImage & { target: string }

export interface Amendments {
  defaults: MountableVolume[]
  conversions: Conversion[]
}

function defaultsFor(build: DecodedBuild, { defaults }: Settings): MountableVolume[] {
  if (defaults.length === 0 || !takesVolumes(build.strategy)) return []
  const isReserved = reservedBy(build, namedObjects(build))
  const hidesTrustedCA = (path: string): boolean =>
    build.spec.mountTrustedCA === true && isAtOrBelow(TRUSTED_CA_PATH, path)
  return applicableDefaults(defaults, planMounts(build), (path) => isReserved(path) || hidesTrustedCA(path))
}

/** Nothing in audit mode, and nothing for an object that OpenShift is about to refuse as malformed. */
export function amendmentsOf(build: DecodedBuild, settings: Settings): Amendments {
  if (settings.mode === 'audit' || build.mistyped.length > 0 || build.strategies.length !== 1)
    return { defaults: [], conversions: [] }
  const isConversion = (image: JudgedImage): image is Conversion => image.target !== undefined
  return {
    defaults: defaultsFor(build, settings),
    conversions: judgeImages(build, settings, sourcesOf(build, { namespace: '' })).filter(isConversion),
  }
}

export function patchBuild(object: unknown, context: Context = {}): PatchOperation[] {
  if (!context.policy || isOversized(object)) return []
  const build = decodeBuild(object, 'Build')
  const settings = settingsFor(
    context.policy,
    context.namespace || (build.metadata.namespace ?? ''),
    context.namespaceLabels,
  )
  const { defaults, conversions } = amendmentsOf(build, settings)
  const volumes = defaults.map(({ declared }) => declared)
  const patch = appendItems(object, [...(build.strategy?.path ?? []), 'volumes'], volumes)
  for (const { path, span, target } of conversions) {
    if (!span) patch.push({ op: 'replace', path: toPointer(path), value: target })
  }
  const spans = conversions.flatMap(({ span, target }) => (span ? [{ text: target, ...span }] : []))
  if (spans.length > 0) {
    patch.push({
      op: 'replace',
      path: toPointer(DOCKERFILE),
      value: replaceSpans(build.source.dockerfile ?? '', spans),
    })
  }
  return patch
}
