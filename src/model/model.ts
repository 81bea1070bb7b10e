// What a build's own fields settle, worked out once for its rules and for its neighbours.
import { type BuildKind, type DecodedBuild, decodeBuild } from './build.js'
import { type NamedObject, namedObjects } from './controller-mounts.js'
import { type PlannedVolume, planMounts } from './mount-plan.js'
import { type Trigger, triggersOf } from './triggers.js'

export interface BuildModel {
  raw: unknown
  build: DecodedBuild
  volumes: PlannedVolume[]
  objects: NamedObject[]
  triggers: Trigger[]
}

export function modelOf(raw: unknown, kind: BuildKind): BuildModel {
  const build = decodeBuild(raw, kind)
  return { raw, build, volumes: planMounts(build), objects: namedObjects(build), triggers: triggersOf(build) }
}
