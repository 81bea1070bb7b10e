// The kinds of build of every platform.

import { type BuildKind, isBuildKind } from './openshift/object.js'

export type AnyBuildKind = BuildKind

export const isAnyBuildKind = (kind: unknown): kind is AnyBuildKind => isBuildKind(kind)
