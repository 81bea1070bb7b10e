// The keys that the top level and a namespace's entry share.

import type { Path } from '../common/path.js'
import { quote } from '../common/text.js'
import { wildcard } from '../common/wildcard.js'
import { cleanPath } from '../model/unix-path.js'
import { reservedBy } from '../platforms/openshift/controller-mounts.js'
import { isMountable, type MountableVolume, planVolumeList } from '../platforms/openshift/mount-plan.js'
import { decodeObject } from '../platforms/openshift/object.js'
import { type Catalogue, refuseUnchangeableRule } from './catalogue.js'
import type { Changes } from './changes.js'
import { isScope, whyDeadDriver, whyDeadScope, whyDeadSecret } from './dead-entries.js'
import { PolicyFault, type Warn, warnOfDead } from './fault.js'
import type { JoinedFiles } from './joined-files.js'
import type { Lists } from './settings.js'
import type { SourcePolicy } from './source-policy.js'
import type { RuleSetting, WrittenEntry, WrittenLists } from './written.js'

export interface Compiler extends Catalogue {
  files: JoinedFiles
  warn: Warn
  /** Reads the source policy that the field at `path` names. */
  sourcePolicy(name: string, path: Path): SourcePolicy
}

function compileDefaults(list: unknown[], path: Path, { files, judgeVolumes, warn }: Compiler): MountableVolume[] {
  const planned = planVolumeList(list, path)
  for (const finding of judgeVolumes({ ...planned, raw: files.written })) {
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

function compileVolumes({ volumes = {} }: WrittenLists, path: Path, compiler: Compiler): Partial<Lists> {
  const { allowedTypes, allowedCSIDrivers, deniedSecrets, deniedDestinations, defaults } = volumes
  warnOfDead(allowedCSIDrivers, [...path, 'allowedCSIDrivers'], whyDeadDriver, compiler.warn)
  warnOfDead(deniedSecrets, [...path, 'deniedSecrets'], whyDeadSecret, compiler.warn)
  const isAbsolute = (folder: string): boolean => folder.startsWith('/')
  return {
    ...(allowedTypes && { allowedTypes }),
    ...(allowedCSIDrivers && { allowedCSIDrivers: allowedCSIDrivers.map((driver) => driver.toLowerCase()) }),
    ...(deniedSecrets && { deniedSecrets: [wildcard(...deniedSecrets)] }),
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

function compileLists(written: WrittenLists, path: Path, compiler: Compiler): Partial<Lists> {
  const lists = compileVolumes(written, [...path, 'volumes'], compiler)
  for (const key of ['allowedRegistries', 'blockedRegistries'] as const) {
    const list = written.images?.[key]
    if (list) lists[key] = compileScopes(list, [...path, 'images', key], compiler.warn)
  }
  return lists
}

/** What the top level, or an entry of `namespaces`, does to the settings that it inherits. */
export function compileChanges(written: WrittenEntry, path: Path, compiler: Compiler): Changes {
  const { mode, images = {}, params, add = {} } = written
  const rules = new Map<string, RuleSetting>()
  for (const [id, setting] of Object.entries(written.rules ?? {})) {
    refuseUnchangeableRule(compiler.rules, id, [...path, 'rules', id])
    rules.set(id, setting || 'off')
  }
  const replaced: Changes['replaced'] = compileLists(written, path, compiler)
  if (mode) replaced.mode = mode
  if (images.sourcePolicy)
    replaced.sourcePolicies = [compiler.sourcePolicy(images.sourcePolicy, [...path, 'images', 'sourcePolicy'])]
  if (images.allowedRegistries?.length === 0) {
    compiler.warn(
      [...path, 'images', 'allowedRegistries'],
      'an empty list allows every registry, as in a cluster; name the registries that builds may use',
    )
    replaced.allowedRegistries = undefined
  }
  return { replaced, rules, params, added: compileLists(add, [...path, 'add'], compiler) }
}
