// What a BuildStrategy or ClusterBuildStrategy says about the builds that use it.

import { isList, type JsonRecord, listOf, recordOf, textOf } from '../../common/json.js'
import { type Path, valueAt } from '../../common/path.js'
import { type BuildahCall, buildahCallOf, type Step } from './buildah-call.js'

export interface Parameter {
  name: string
  isArray: boolean
  /** A string's default, or an array's. Undefined where a build has to give a value. */
  defaults: string[] | undefined
}

export interface BuildStrategy {
  /** `ClusterBuildStrategy "buildah"` */
  title: string
  parameters: Parameter[]
  volumes: { name: string; isOverridable: boolean }[]
  steps: Step[]
  /** Present where a step plainly runs buildah on the `dockerfile` parameter. */
  buildah: BuildahCall | undefined
}

const recordsIn = (list: unknown): JsonRecord[] => listOf(list).map(recordOf)

function parameterOf({ name, type, default: single, defaults }: JsonRecord): Parameter {
  const isArray = type === 'array'
  const written = isArray ? defaults : single === undefined || single === null ? undefined : [single]
  return { name: textOf(name), isArray, defaults: isList(written) ? written.map(String) : undefined }
}

const stepOf = ({ name, workingDir, command, args, env, volumeMounts }: JsonRecord): Step => ({
  name: textOf(name),
  workingDir: textOf(workingDir),
  words: [...listOf(command), ...listOf(args)].map(textOf),
  env: recordsIn(env).map((item) => ({ name: textOf(item.name), value: textOf(item.value) })),
  mounts: recordsIn(volumeMounts).map((mount) => ({
    name: textOf(mount.name),
    mountPath: textOf(mount.mountPath),
    isReadOnly: mount.readOnly === true,
  })),
})

/** A step's texts are full of Tekton's and the shell's own variables, which only look like placeholders. */
const SETTLED_ANYWAY = /^(command|args|image|workingDir|value|mountPath|description|resources|securityContext)$/

/** Whether a placeholder leaves open what the strategy takes. */
export const isUnsettled = (strategy: JsonRecord, unknown: Path[]): boolean =>
  unknown.some((path) => {
    if (path[0] !== 'spec' || path.some((step) => SETTLED_ANYWAY.test(String(step)))) return false
    if (!String(path[3]).startsWith('default')) return true
    return /^(dockerfile|target|build-args)$/.test(textOf(valueAt(strategy, [...path.slice(0, 3), 'name'])))
  })

export function strategyOf(title: string, spec: JsonRecord): BuildStrategy {
  const [parameters, steps] = [recordsIn(spec.parameters).map(parameterOf), recordsIn(spec.steps).map(stepOf)]
  const names = parameters.map(({ name }) => name)
  // An earlier step may write files that the checkout does not have.
  const [first] = steps
  return {
    title,
    parameters,
    volumes: recordsIn(spec.volumes).map(({ name, overridable }) => ({
      name: textOf(name),
      isOverridable: overridable === true,
    })),
    steps,
    buildah: first && names.includes('dockerfile') ? buildahCallOf(first, names) : undefined,
  }
}
