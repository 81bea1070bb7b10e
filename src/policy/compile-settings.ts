// The keys that the top level and a namespace's entry share.

import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import { wildcard } from '../common/wildcard.js'
import { cleanPath } from '../model/unix-path.js'
import { reservedBy } from '../platforms/openshift/controller-mounts.js'
import { isMountable, type MountableVolume, planVolumeList } from '../platforms/openshift/mount-plan.js'
import { decodeObject } from '../platforms/openshift/object.js'
import { type Catalogue, refuseUnchangeableRule } from './catalogue.js'
import { isScope, whyDeadDriver, whyDeadScope, whyDeadSecret } from './dead-entries.js'
import type { PolicyDocument } from './document.js'
import { PolicyFault, type Warn, warnOfDead } from './fault.js'
import type { Settings } from './settings.js'
import type { SourcePolicy } from './source-policy.js'
import type { WrittenSettings } from './written.js'

export interface Compiler extends PolicyDocument, Catalogue {
  /** Reads the source policy that the field at `path` names. */
  sourcePolicy(name: string, path: Path): SourcePolicy
}

function compileDefaults(list: unknown[], path: Path, { value, judgeVolumes, warn }: Compiler): MountableVolume[] {
  const planned = planVolumeList(list, path)
  for (const finding of judgeVolumes({ ...planned, raw: value })) {
    if (finding.severity === 'error') throw new PolicyFault(finding.path, `invalid default volume: ${finding.message}`)
    warn(finding.path, finding.message)
  }
  const isReserved = reservedBy(decodeObject({}, 'Build'), [])
  const taken = planned.mountPlan.flatMap(({ destinations }) => destinations).find(({ clean }) => isReserved(clean))
  if (taken)
    throw new PolicyFault(taken.path, `invalid default volume: the build controller uses ${quote(taken.text)} itself`)
  return planned.mountPlan.filter(isMountable)
}

function checked(list: string[], path: Path, isSound: (entry: string) => boolean, form: string): string[] {
  const index = list.findIndex((entry) => !isSound(entry))
  if (index >= 0) throw new PolicyFault([...path, index], `${quote(list[index] ?? '')} is not ${form}`)
  return list
}

function compileScopes(list: string[], path: Path, warn: Warn): string[] {
  const form = 'host[:port][/path] or *.domain, such as quay.io/team'
  checked(list, path, (entry) => isScope(entry) || whyDeadScope(entry) !== undefined, form)
  warnOfDead(list, path, whyDeadScope, warn)
  return list.filter(isScope).map((scope) => scope.toLowerCase().replace(/^index\.docker\.io(?=\/|$)/, 'docker.io'))
}

function compileAllowedScopes(list: string[], path: Path, warn: Warn): string[] | undefined {
  if (list.length > 0) return compileScopes(list, path, warn)
  warn(path, 'an empty list allows every registry, as in a cluster; name the registries that builds may use')
  return undefined
}

function compileVolumes({ volumes = {} }: WrittenSettings, path: Path, compiler: Compiler): Partial<Settings> {
  const { allowedTypes, allowedCSIDrivers, deniedSecrets, deniedDestinations, defaults } = volumes
  warnOfDead(allowedCSIDrivers, [...path, 'allowedCSIDrivers'], whyDeadDriver, compiler.warn)
  warnOfDead(deniedSecrets, [...path, 'deniedSecrets'], whyDeadSecret, compiler.warn)
  const isAbsolute = (folder: string): boolean => folder.startsWith('/')
  return {
    ...(allowedTypes && { allowedTypes }),
    ...(allowedCSIDrivers && { allowedCSIDrivers: allowedCSIDrivers.map((driver) => driver.toLowerCase()) }),
    ...(deniedSecrets && { isDeniedSecret: wildcard(...deniedSecrets) }),
    ...(deniedDestinations && {
      deniedDestinations: checked(
        deniedDestinations,
        [...path, 'deniedDestinations'],
        isAbsolute,
        'an absolute path',
      ).map(cleanPath),
    }),
    ...(defaults && { defaults: compileDefaults(defaults, [...path, 'defaults'], compiler) }),
  }
}

function compileImages({ images = {} }: WrittenSettings, path: Path, compiler: Compiler): Partial<Settings> {
  const { sourcePolicy, allowedRegistries: allowed, blockedRegistries: blocked } = images
  return {
    ...(sourcePolicy && { sourcePolicies: [compiler.sourcePolicy(sourcePolicy, [...path, 'sourcePolicy'])] }),
    ...(allowed && {
      allowedRegistries: compileAllowedScopes(allowed, [...path, 'allowedRegistries'], compiler.warn),
    }),
    ...(blocked && { blockedRegistries: compileScopes(blocked, [...path, 'blockedRegistries'], compiler.warn) }),
  }
}

/** `inherited`, with each setting that is written replaced. */
export function compileSettings(
  written: WrittenSettings,
  path: Path,
  inherited: Settings,
  compiler: Compiler,
): Settings {
  const rules = new Map(inherited.rules)
  for (const [id, severity] of Object.entries(written.rules ?? {})) {
    refuseUnchangeableRule(compiler.rules, id, [...path, 'rules', id])
    rules.set(id, severity || 'off')
  }
  return {
    ...inherited,
    mode: written.mode ?? inherited.mode,
    rules,
    ...compileVolumes(written, [...path, 'volumes'], compiler),
    ...compileImages(written, [...path, 'images'], compiler),
  }
}
