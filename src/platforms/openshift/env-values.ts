// The values that OpenShift's controller gives the strategy's env before the build starts.

import type { Variable } from '../../model/description.js'
import type { OpenShiftBuild } from './object.js'

/** A field of the Build, for a `fieldRef`. */
function fieldValue({ metadata }: OpenShiftBuild, namespace: string, fieldPath: string): string {
  const [, map, key = ''] = /^metadata\.(labels|annotations)\['(.*)'\]$/.exec(fieldPath) ?? []
  if (map === 'labels' || map === 'annotations') return metadata[map]?.[key] ?? ''
  if (fieldPath === 'metadata.namespace') return namespace
  return fieldPath === 'metadata.name' ? (metadata.name ?? '') : ''
}

/** `$(NAME)` stands for an earlier variable, and `$$` for "$". `keyValue` reads a key of a Secret or ConfigMap. */
export function envValues(
  openshift: OpenShiftBuild,
  { env, namespace }: { env: Variable[]; namespace: string },
  keyValue: (variable: Variable) => string,
): Map<Variable, string> {
  const earlier = new Map<string, string>()
  const resolved = (variable: Variable, index: number): string => {
    if (variable.value)
      return variable.value.replace(/\$\$|\$\(([^)]{1,253})\)/g, (all, name?: string) =>
        name === undefined ? '$' : (earlier.get(name) ?? all),
      )
    if (variable.valueFrom) return keyValue(variable)
    return fieldValue(
      openshift,
      namespace,
      openshift.strategy?.options.env?.[index]?.valueFrom?.fieldRef?.fieldPath ?? '',
    )
  }
  return new Map(
    env.map((variable, index) => {
      const value = resolved(variable, index)
      earlier.set(variable.name, value)
      return [variable, value]
    }),
  )
}
