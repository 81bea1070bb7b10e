// What becomes of a build: its mounts and images after the policy has had its say.

import { formatPath } from '../common/path.js'
import { type BuildKind, type DecodedBuild, decodeBuild } from '../model/build.js'
import { finalDockerfile } from '../model/dockerfile/final.js'
import { replaceSpans } from '../model/dockerfile/places.js'
import { spanOf } from '../model/dockerfile/steps.js'
import { isMountable, type MountableVolume, planMounts } from '../model/mount-plan.js'
import { NO_POLICY, settingsFor } from '../policy/policy.js'
import { amendmentsOf, type Conversion } from './amend-build.js'
import type { Context } from './findings.js'

export interface BuildPlan {
  build: DecodedBuild
  volumes: (MountableVolume & { isDefault: boolean })[]
  conversions: { field: string; from: string; to: string }[]
  /** The inline Dockerfile as the builder will run it, with images replaced. */
  dockerfile: string | undefined
}

function effectiveDockerfile(build: DecodedBuild, conversions: Conversion[]): string | undefined {
  const dockerfile = finalDockerfile(build)
  if (!dockerfile) return undefined
  const targets = new Map(conversions.filter(({ span }) => !span).map(({ written, target }) => [written, target]))
  const pullable = ({ kind, name = '' }: { kind?: string; name?: string } = {}): string | undefined =>
    kind === 'DockerImage' ? (targets.get(name) ?? name) : undefined
  const aliases = new Map(
    build.source.images?.flatMap(({ as = [], from }) => as.map((alias) => [alias, pullable(from)])),
  )
  const replaced = dockerfile.run.namings.flatMap(({ step, part, replacedBy }) => {
    const text = replacedBy === 'from' ? pullable(build.strategy?.from) : replacedBy && aliases.get(part.text)
    const span = spanOf(step, part)
    return text && span ? [{ ...span, text }] : []
  })
  return replaceSpans(
    dockerfile.text,
    replaced.concat(conversions.flatMap(({ span, target }) => (span ? [{ ...span, text: target }] : []))),
  )
}

/** A BuildConfig is planned as the Builds that it makes. */
export function planBuild(object: unknown, kind: BuildKind, context: Context = {}): BuildPlan {
  const build = decodeBuild(object, kind)
  const settings = settingsFor(
    context.policy ?? NO_POLICY,
    context.namespace || (build.metadata.namespace ?? ''),
    context.namespaceLabels,
  )
  const { defaults, conversions } = amendmentsOf(build, settings)
  const own = planMounts(build).filter(isMountable)
  return {
    build,
    volumes: [...own, ...defaults].map((volume, index) => ({ ...volume, isDefault: index >= own.length })),
    conversions: conversions.map(({ path, reference = '', target }) => ({
      field: formatPath(path),
      from: reference,
      to: target,
    })),
    dockerfile: effectiveDockerfile(build, conversions),
  }
}
