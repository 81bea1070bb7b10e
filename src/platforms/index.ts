// Each platform decodes its own objects into a description, and adds the parts that only its own rules read.

import type { BuildDescription } from '../model/description.js'
import type { AnyBuildKind } from './kinds.js'
import { decodeOpenShift, type OpenShiftParts } from './openshift/describe.js'

export type PlatformParts = OpenShiftParts

export interface DecodedBuild extends Partial<PlatformParts> {
  /** The object as it was written, which every path points into. */
  raw: unknown
  build: BuildDescription
}

export const decodeBuild = (raw: unknown, kind: AnyBuildKind): DecodedBuild => decodeOpenShift(raw, kind)

export const isOpenShift = (decoded: DecodedBuild): decoded is DecodedBuild & OpenShiftParts =>
  decoded.openshift !== undefined
