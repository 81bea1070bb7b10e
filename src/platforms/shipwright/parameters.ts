// The parameters that decide what buildah builds: `dockerfile`, `build-args`, `target` and the images.

import type { Path } from '../../common/path.js'
import type * as Api from '../../generated/shipwright-api.js'
import type { DockerfileSource, Field, ImageField, Variable } from '../../model/description.js'
import { cleanPath } from '../../model/unix-path.js'
import { editorFor } from './edits.js'
import { BUILD_NAME, hasValue, itemsOf, type Placed, valuesOf } from './object.js'
import type { ShipwrightBuild } from './resolve.js'

const fieldOf = (path: Path, key: string): Path => (path === BUILD_NAME ? path : [...path, key])

/** Where a finding about one of the strategy's defaults belongs. */
export const strategyPath = ({ definition }: ShipwrightBuild): Path =>
  definition ? [...definition.path, 'strategy', 'name'] : BUILD_NAME

const defaultsOf = ({ strategy }: ShipwrightBuild, name: string): string[] =>
  strategy?.parameters.find((parameter) => parameter.name === name)?.defaults ?? []

const declares = ({ strategy }: ShipwrightBuild, name: string): boolean =>
  strategy?.parameters.some((parameter) => parameter.name === name) === true

/** Undefined where it is read from a Secret or a ConfigMap, or Kubernetes or Tekton puts a variable in it. */
function stringParameter(build: ShipwrightBuild, name: string): Field | undefined {
  const given = build.parameters.get(name)
  if (given?.configMapValue || given?.secretValue) return undefined
  const field =
    given?.value === undefined
      ? { value: defaultsOf(build, name)[0] ?? '', path: strategyPath(build) }
      : { value: given.value, path: fieldOf(given.path, 'value') }
  return field.value.includes('$(') ? undefined : field
}

export const targetOf = (build: ShipwrightBuild): Field | undefined =>
  declares(build, 'target') ? stringParameter(build, 'target') : { value: '', path: [] }

/** The image that a parameter names. One that is read from another object has no name here. */
export function imageParameter(build: ShipwrightBuild, name: string): ImageField | undefined {
  const field = stringParameter(build, name)
  if (!field) return { value: name, path: build.parameters.get(name)?.path ?? strategyPath(build), isPullSpec: false }
  return field.value ? { ...field, isPullSpec: true } : undefined
}

function argumentOf({ value, secretValue, configMapValue, path }: Placed<Api.Value>): Variable {
  const reference = secretValue ?? configMapValue
  const key = secretValue ? 'secretValue' : configMapValue ? 'configMapValue' : 'value'
  const [name = '', ...rest] = (reference ? (reference.format ?? '$') : (value ?? '')).split('=')
  const text = rest.join('=')
  return {
    name,
    value: reference ? '' : text,
    path,
    valuePath: fieldOf(path, key),
    hasValueFrom: reference !== undefined,
    valueFrom: reference && {
      kind: secretValue ? 'Secret' : 'ConfigMap',
      name: reference.name ?? '',
      key: reference.key ?? '',
    },
    // buildah takes an argument with no "=" from its environment.
    isFilledIn: reference !== undefined || rest.length === 0 || text.includes('$('),
  }
}

/** An argument that is `NAME` or `NAME=$(OTHER)` carries what `env` reads from a Secret or a ConfigMap. */
function withEnvSource(argument: Variable, env: Api.Env[]): Variable {
  if (!argument.isFilledIn || argument.valueFrom) return argument
  const wanted = /\$\((\w+)\)/.exec(argument.value)?.[1] ?? argument.name
  const { secretKeyRef, configMapKeyRef } = env.findLast(({ name }) => name === wanted)?.valueFrom ?? {}
  const { name = '', key = '' } = secretKeyRef ?? configMapKeyRef ?? {}
  const kind = secretKeyRef ? 'Secret' : 'ConfigMap'
  return name ? { ...argument, hasValueFrom: true, valueFrom: { kind, name, key } } : argument
}

export function buildArgsOf(build: ShipwrightBuild): Variable[] {
  const call = build.strategy?.buildah
  if (!call) return []
  const given = declares(build, 'build-args') ? build.parameters.get('build-args') : undefined
  const implied = (value: string): Variable => ({
    ...argumentOf({ value, path: strategyPath(build) }),
    isImplied: true,
  })
  const env = itemsOf(build.specs, 'env')
  const listed = given?.values
    ? valuesOf(given)
        .slice(1)
        .map((item) => withEnvSource(argumentOf(given.path === BUILD_NAME ? { ...item, path: BUILD_NAME } : item), env))
    : defaultsOf(build, 'build-args').map(implied)
  return [...listed, ...call.ownArguments.map(implied)]
}

/** Whether a parameter that the step passes on as flags holds any. */
function hasFlags(build: ShipwrightBuild, name: string): boolean {
  const given = build.parameters.get(name)
  if (!given) return defaultsOf(build, name).some(Boolean)
  return valuesOf(given).some((value) => hasValue(value) && value.value !== '')
}

const NO_STRATEGY = 'its Shipwright strategy is not known; --strategies PATH supplies it'
const NOT_PLAIN =
  'its Shipwright strategy does not plainly run buildah on the source, so the Dockerfile cannot be judged'
const NOT_WRITTEN = 'its dockerfile, its target or the name of a build argument is not known until it runs'

/** The Dockerfile, or why it cannot be judged. Undefined for a strategy that takes none. */
export function dockerfileOf(
  build: ShipwrightBuild,
  buildArgs: Variable[],
  isUnknown: (path: Path) => boolean,
): DockerfileSource | string | undefined {
  const { strategy, definition, named } = build
  if (!strategy) return NO_STRATEGY
  const call = strategy.buildah
  if (!call) return declares(build, 'dockerfile') ? NOT_PLAIN : undefined
  const isAtTop = cleanPath(`./${(definition ?? named)?.source?.contextDir ?? ''}`) === '.'
  if (!(call.followsContextDir || isAtTop) || call.flagParameters.some((name) => hasFlags(build, name)))
    return NOT_PLAIN
  const file = stringParameter(build, 'dockerfile')
  const target = targetOf(build)
  // Which of two values in one list wins depends on the run.
  const isOpen =
    [...build.parameters.values()].some(({ path }) => isUnknown([...path, 'name'])) ||
    build.specs.some(({ paramValues = [] }) => new Set(paramValues.map(({ name }) => name)).size < paramValues.length)
  if (!file?.value || !target || isUnknown(target.path) || isOpen || buildArgs.some(({ name }) => /[^\w.-]/.test(name)))
    return NOT_WRITTEN
  const runtimeImage = declares(build, 'runtime-stage-from') ? imageParameter(build, 'runtime-stage-from') : undefined
  return {
    file: { ...file, value: cleanPath(file.value) },
    inline: undefined,
    edit: editorFor(target.value, runtimeImage),
  }
}

/** The strategy's parameters that have neither a default nor a value, each with the place of a finding about it. */
export function unsetParameters(
  build: ShipwrightBuild,
): { name: string; key: string; path: Path; dependsOn: Path[] }[] {
  const { strategy, parameters, specs } = build
  const dependsOn = [
    ...specs.map(({ path }) => [...path, 'paramValues']),
    ...itemsOf(specs, 'paramValues').map(({ path }) => [...path, 'name']),
  ]
  return (strategy?.parameters ?? []).flatMap(({ name, defaults }) => {
    const given = parameters.get(name)
    return defaults || (given && (hasValue(given) || given.values))
      ? []
      : { name, key: name, path: strategyPath(build), dependsOn }
  })
}
