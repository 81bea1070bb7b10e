// Joins a Build or BuildRun with the Build that it names, and with its strategy.

import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type * as Api from '../../generated/shipwright-api.js'
import { isStrategyKind } from './kinds.js'
import type { ShipwrightNeighbours } from './known.js'
import { BUILD_NAME, itemsOf, type Placed, type ShipwrightObject } from './object.js'
import type { BuildStrategy } from './strategy.js'

export interface Knowledge {
  /** Absent in the webhook, which knows no other object. */
  around?: ShipwrightNeighbours
  namespace?: string
  /** Fields that hold placeholders. */
  unknown?: Path[]
}

export interface ShipwrightBuild extends ShipwrightObject {
  /** The spec of the Build that a run names. Its fields have no place in the run, and are known by that name. */
  named: Api.BuildSpec | undefined
  strategy: BuildStrategy | undefined
  /** Why it could not be judged against its strategy, where other objects were looked for. */
  unchecked: string | undefined
  /** The parameters that are in force, by name. */
  parameters: Map<string, Placed<Api.ParamValue>>
}

const NO_BUILD = 'the Build that a BuildRun names was not found, or has placeholders or several versions here'

function strategyFor(
  { kind = 'BuildStrategy', name = '' }: Api.Strategy,
  around: ShipwrightNeighbours,
  namespace: string,
): BuildStrategy | string | undefined {
  if (!isStrategyKind(kind) || !name) return undefined
  const found = around.strategy(kind, name, namespace)
  if (typeof found === 'object') return found
  return found === 'absent'
    ? `no v1beta1 ${kind} ${quote(name)} was found; --strategies PATH supplies it`
    : `${kind} ${quote(name)} has placeholders or several versions here; give values with -p, or leave the others out with --ignore`
}

/** A run's value wins over its Build's. */
function parametersOf({ specs }: ShipwrightObject, named: Api.BuildSpec | undefined): ShipwrightBuild['parameters'] {
  const inherited = (named?.paramValues ?? []).map((value) => ({ ...value, path: BUILD_NAME }))
  return new Map([...inherited, ...itemsOf(specs, 'paramValues')].map((value) => [value.name ?? '', value]))
}

export function resolve(
  object: ShipwrightObject,
  knowledge: Knowledge,
  isUnknown: (path: Path) => boolean,
): ShipwrightBuild {
  const { definition, run, metadata } = object
  const { around } = knowledge
  const namespace = knowledge.namespace || (isUnknown(['metadata', 'namespace']) ? '' : (metadata.namespace ?? ''))
  const buildName = definition ? undefined : run?.build?.name
  const build = buildName === undefined ? undefined : around?.build(buildName, namespace)
  const named = typeof build === 'object' ? build : undefined
  const reference = (definition ?? named)?.strategy
  const isOpen = ['name', 'kind'].some((key) => definition && isUnknown([...definition.path, 'strategy', key]))
  const found =
    typeof build === 'string' ? NO_BUILD : around && reference && !isOpen && strategyFor(reference, around, namespace)
  return {
    ...object,
    named,
    strategy: typeof found === 'object' ? found : undefined,
    unchecked: typeof found === 'string' ? found : undefined,
    parameters: parametersOf(object, named),
  }
}
