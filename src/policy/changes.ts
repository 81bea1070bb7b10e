// What one entry of `namespaces` does to the settings in force.
import { applicableDefaults } from './defaults.js'
import { distinctParams, type Lists, type Params, type Settings, union } from './settings.js'

export interface Changes {
  replaced: Partial<Lists & Pick<Settings, 'mode' | 'sourcePolicies'>>
  /** These two are merged key by key. */
  rules: Settings['rules']
  params: Params | undefined
  added: Partial<Lists>
}

/** An absent list of what is allowed allows everything, and adding to it must not take that away. */
const widened = <T>(list: T[] | undefined, more: T[] = []): T[] | undefined => list && union(list, more)
const extended = <T>(list: T[] | undefined, more: T[] | undefined): T[] | undefined =>
  more ? union(list ?? [], more) : list

function apply(inherited: Settings, { replaced, rules, params, added }: Changes): Settings {
  const base = { ...inherited, ...replaced }
  return {
    ...base,
    rules: rules.size > 0 ? new Map([...base.rules, ...rules]) : base.rules,
    params: params ? distinctParams(base.params.map((earlier) => ({ ...earlier, ...params }))) : base.params,
    allowedTypes: widened(base.allowedTypes, added.allowedTypes),
    allowedCSIDrivers: widened(base.allowedCSIDrivers, added.allowedCSIDrivers),
    allowedRegistries: widened(base.allowedRegistries, added.allowedRegistries),
    blockedRegistries: extended(base.blockedRegistries, added.blockedRegistries),
    deniedSecrets: extended(base.deniedSecrets, added.deniedSecrets),
    deniedDestinations: extended(base.deniedDestinations, added.deniedDestinations),
    // Two defaults that collide would stop every build.
    defaults: [...base.defaults, ...applicableDefaults(added.defaults ?? [], base.defaults)],
  }
}

const results = new WeakMap<Changes, WeakMap<Settings, Settings>>()

/** Namespaces that match the same entries share one result. */
export function changed(inherited: Settings, changes: Changes): Settings {
  const known = results.get(changes) ?? new WeakMap<Settings, Settings>()
  const settings = known.get(inherited) ?? apply(inherited, changes)
  results.set(changes, known.set(inherited, settings))
  return settings
}
