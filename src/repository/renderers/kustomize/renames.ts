// The objects that kustomize renamed while a build kept their old names.

import { type Path, PathSet } from '../../../common/path.js'
import { quote } from '../../../common/text.js'
import { dataUses } from '../../../platforms/openshift/data-uses.js'
import { decodeOpenShift } from '../../../platforms/openshift/describe.js'
import { streamUses } from '../../../platforms/openshift/image-streams.js'
import { isBuildKind } from '../../../platforms/openshift/object.js'
import kustomizeRename from '../../../rules/rendering/kustomize-rename.js'
import { type FoundBuild, type FoundObject, nameOf, type Observation } from '../../objects.js'

export interface Named {
  kind: string
  name: string
}

function referencesOf({ value, kind, namespace }: FoundBuild): (Named & { path: Path })[] {
  if (!isBuildKind(kind)) return []
  const model = decodeOpenShift(value, kind)
  const streams = streamUses(model.openshift, model.triggers, namespace)
    .filter((use) => use.namespace === namespace)
    .map(({ stream, path }) => ({ kind: 'ImageStream', name: stream, path: [...path, 'name'] }))
  return [...dataUses(model), ...streams]
}

const idOf = ({ kind, name }: Named): string => `${kind}/${name}`

/** `written` are the objects as the overlay's files and generators name them. */
export function renameFinder(written: Named[], rendered: FoundObject[]): (build: FoundBuild) => Observation[] {
  const before = new Set(written.map(idOf))
  const all = rendered.map((object) => ({ kind: object.kind, name: nameOf(object) }))
  const after = new Set(all.map(idOf))
  const renamed = all.filter((object) => !before.has(idOf(object))).sort((a, b) => a.name.length - b.name.length)
  return (build) => {
    const unknown = new PathSet(build.unknown)
    return (renamed.length > 0 ? referencesOf(build) : []).flatMap((use): Observation[] => {
      const { kind, name, path } = use
      const isGone = before.has(idOf(use)) && !after.has(idOf(use)) && !unknown.covers(path)
      const now = isGone && renamed.find((other) => other.kind === kind && other.name.includes(name))
      if (!now) return []
      const fieldPath = path.filter((step) => typeof step === 'string').join('/')
      const problem = `Kustomize renames the ${kind} ${quote(name)} to ${quote(now.name)}, and not here, so the build would not find it.`
      const remedy =
        kind === 'ImageStream'
          ? 'Set the new name with a patch or a replacement.'
          : `List a file under configurations that holds: nameReference: [{kind: ${kind}, fieldSpecs: [{kind: ${build.kind}, path: ${fieldPath}}]}].`
      return [{ rule: kustomizeRename, problem: { path, key: `${fieldPath} ${name}`, problem, remedy } }]
    })
  }
}
