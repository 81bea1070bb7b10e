// The patch that `/mutate` gives a new Build.

import { toPointer } from '../common/path.js'
import { inlineDockerfile } from '../model/dockerfile/final.js'
import { isOversized } from '../model/limits.js'
import { convertedDockerfile } from './amendments.js'
import type { Analysis } from './analyse.js'
import { analyse } from './analyse.js'
import type { Context } from './findings.js'
import type { PatchOperation } from './patch.js'
import { appendItems } from './patch.js'

export function patchOf({ raw, openshift, build, amendments: { defaults, conversions } }: Analysis): PatchOperation[] {
  const volumes = defaults.map(({ declared }) => declared)
  const patch = appendItems(raw, [...(openshift?.strategy?.path ?? []), 'volumes'], volumes)
  for (const { path, span, target } of conversions) {
    if (!span) patch.push({ op: 'replace', path: toPointer(path), value: target })
  }
  const inline = inlineDockerfile(build)
  if (inline && conversions.some(({ span }) => span))
    patch.push({ op: 'replace', path: toPointer(inline.path), value: convertedDockerfile(inline.value, conversions) })
  return patch
}

export const patchBuild = (object: unknown, context: Context = {}): PatchOperation[] =>
  !context.policy || isOversized(object) ? [] : patchOf(analyse({ kind: 'Build', object }, context.policy, context))
