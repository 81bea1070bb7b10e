// Each platform decodes its own objects into a description, and adds the parts that only its own rules read.

import type { Path } from '../common/path.js'
import type { BuildDescription } from '../model/description.js'
import type { AnyBuildKind } from './kinds.js'
import { decodeOpenShift, type OpenShiftParts } from './openshift/describe.js'
import type { ShipwrightParts } from './shipwright/describe.js'
import { decodeShipwright } from './shipwright/describe.js'
import { isShipwrightKind } from './shipwright/kinds.js'
import type { ShipwrightNeighbours } from './shipwright/known.js'

export type PlatformParts = OpenShiftParts & ShipwrightParts

export interface DecodedBuild extends Partial<PlatformParts> {
  /** The object as it was written, which every path points into. */
  raw: unknown
  build: BuildDescription
}

/** What a Shipwright build does depends on other objects: its strategy, and the Build that a run names. */
export interface DecodeContext {
  neighbours?: { shipwright: ShipwrightNeighbours }
  namespace?: string
  unknown?: Path[]
}

export const decodeBuild = (
  raw: unknown,
  kind: AnyBuildKind,
  { neighbours, namespace, unknown }: DecodeContext = {},
): DecodedBuild =>
  isShipwrightKind(kind)
    ? decodeShipwright(raw, kind, { around: neighbours?.shipwright, namespace, unknown })
    : decodeOpenShift(raw, kind)

export const isOpenShift = (decoded: DecodedBuild): decoded is DecodedBuild & OpenShiftParts =>
  decoded.openshift !== undefined
