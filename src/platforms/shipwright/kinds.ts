// Which objects are Shipwright's. OpenShift has a Build too, so the group decides.

import { type JsonRecord, textOf } from '../../common/json.js'

export const SHIPWRIGHT_GROUP = 'shipwright.io'
export const SHIPWRIGHT_API_VERSION = `${SHIPWRIGHT_GROUP}/v1beta1`

export type ShipwrightKind = 'Shipwright Build' | 'BuildRun'
export type StrategyKind = 'BuildStrategy' | 'ClusterBuildStrategy'

export const isShipwrightKind = (kind: unknown): kind is ShipwrightKind =>
  kind === 'Shipwright Build' || kind === 'BuildRun'

export const isStrategyKind = (kind: unknown): kind is StrategyKind =>
  kind === 'BuildStrategy' || kind === 'ClusterBuildStrategy'

/** Of any version. `kind` is as the object, or the request for it, has it. */
export function shipwrightKindOf(apiVersion: unknown, kind: unknown): ShipwrightKind | undefined {
  if (!textOf(apiVersion).startsWith(`${SHIPWRIGHT_GROUP}/`)) return undefined
  if (kind === 'Build') return 'Shipwright Build'
  return kind === 'BuildRun' ? kind : undefined
}

export const isJudgedVersion = ({ apiVersion }: JsonRecord): boolean => apiVersion === SHIPWRIGHT_API_VERSION
