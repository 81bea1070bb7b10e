// What becomes of a build: its mounts and images after the policy has had its say.

import { formatPath } from '../common/path.js'
import type { BuildDescription } from '../model/description.js'
import { inlineDockerfile, printDockerfile } from '../model/dockerfile/final.js'
import type { MountableVolume } from '../platforms/openshift/mount-plan.js'
import { isMountable } from '../platforms/openshift/mount-plan.js'
import type { OpenShiftBuild } from '../platforms/openshift/object.js'
import { convertedDockerfile } from './amendments.js'
import type { Analysis } from './analyse.js'

export interface BuildPlan {
  build: BuildDescription
  openshift: OpenShiftBuild | undefined
  volumes: (MountableVolume & { isDefault: boolean })[]
  conversions: { field: string; from: string; to: string }[]
  /** The inline Dockerfile as the builder hands it to buildah, less the strategy's env, which may hold secrets. */
  dockerfile: string | undefined
}

function plannedDockerfile({ build, amendments: { conversions } }: Analysis): string | undefined {
  const inline = inlineDockerfile(build)
  if (!inline) return undefined
  const targets = new Map(conversions.map(({ path, target }) => [path, target]))
  return printDockerfile({ ...build, env: [] }, convertedDockerfile(inline.value, conversions), {
    image: ({ path, value, isPullSpec }) => (isPullSpec ? (targets.get(path) ?? value) : undefined),
    env: ({ value }) => value,
  })
}

/** A BuildConfig is planned as the Builds that it makes. */
export function planBuild(analysis: Analysis): BuildPlan {
  const { build, openshift, mountPlan, amendments } = analysis
  const own = mountPlan.filter(isMountable)
  return {
    build,
    openshift,
    volumes: [...own, ...amendments.defaults].map((volume, index) => ({ ...volume, isDefault: index >= own.length })),
    conversions: amendments.conversions.map(({ path, reference = '', target }) => ({
      field: formatPath(path),
      from: reference,
      to: target,
    })),
    dockerfile: plannedDockerfile(analysis),
  }
}
