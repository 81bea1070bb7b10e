// The kinds of build of every platform.

import { type BuildKind, isBuildKind } from './openshift/object.js'
import { isShipwrightKind, type ShipwrightKind } from './shipwright/kinds.js'

export type AnyBuildKind = BuildKind | ShipwrightKind

export const isAnyBuildKind = (kind: unknown): kind is AnyBuildKind => isBuildKind(kind) || isShipwrightKind(kind)

/** As the object itself and the API spell it. */
export const writtenKind = (kind: string): string => (kind === 'Shipwright Build' ? 'Build' : kind)
