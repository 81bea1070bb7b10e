// What is written about a volume in a place where OpenShift does not look.
import { takesVolumes } from '../../build/build.js'
import type { Stray } from '../../build/decode.js'
import { typesIn } from '../../build/mount-plan.js'
import { isList, recordOf } from '../../common/json.js'
import { formatPath, type Path, sibling, valueAt } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { type Fix, Moved } from '../fix.js'
import { remedyForStray } from '../object/fields.js'
import type { Problem, Rule, VolumeSubject } from '../rule.js'
import { intendedSibling, meansVolumes, straysOf } from '../strays.js'
import { SECRET_VOLUME, volumeExample } from './examples.js'

/** The `source` of the volume that holds a stray, if the stray is all that it has. */
function emptiedSource({ owner, path }: Stray, raw: unknown): Path[] {
  const source = owner === 'BuildVolume' ? sibling(path, 'source') : path.slice(0, -1)
  return typesIn(recordOf(valueAt(raw, source))).length === 0 ? [source] : []
}

export const volumeHostPath: Rule<VolumeSubject> = {
  id: 'volume-host-path',
  severity: 'error',
  summary: 'A volume asks for a path on the node',
  reason: 'Build pods are privileged. A hostPath would let anyone who can start a build read or take over the node.',
  example: volumeExample({ source: '{type: HostPath, hostPath: {path: /var/run/docker.sock}}' }),
  check({ strays, volumes, raw }, report) {
    const problem =
      "HostPath is never allowed: build pods are privileged, so it would hand the node's files to anyone who can start a build."
    const remedy = 'Use a Secret, a ConfigMap or a CSI volume.'
    for (const stray of straysOf(strays, 'host-path')) {
      report({
        path: stray.path,
        atKey: true,
        problem,
        remedy,
        covers: [...emptiedSource(stray, raw), sibling(stray.path, 'type')],
      })
    }
    for (const { path, declared } of volumes) {
      const { type } = declared.source ?? {}
      if (!type || !/^hostpath$/i.test(type) || valueAt(raw, [...path, 'source', 'hostPath'])) continue
      report({ path: [...path, 'source', 'type'], problem, remedy, covers: [[...path, 'source']] })
    }
  },
}

const NO_EQUIVALENT = new Map([
  ['readOnly', 'Remove it, and have the build write elsewhere: build volumes are always read-only.'],
  ['subPath', 'Remove it, and pick the files with "items": a volume is always mounted as a whole folder.'],
])

/** Why a mount's field has no faithful translation, if that is so. */
export const changeOfMeaning = (key: string): string | undefined =>
  NO_EQUIVALENT.has(key)
    ? `build volumes have nothing like ${key === 'readOnly' ? 'readOnly: false' : key}, so the meaning would change`
    : undefined

function adviceOn(stray: Stray, raw: unknown): Pick<Problem, 'remedy' | 'covers' | 'dependsOn' | 'fix'> {
  const { key, owner, path } = stray
  const declined = changeOfMeaning(key)
  if (declined) return { remedy: NO_EQUIVALENT.get(key) ?? '', dependsOn: [path], fix: { declined } }
  const intended = intendedSibling(stray)
  if (intended && valueAt(raw, intended) === undefined) {
    const field = String(intended.at(-1))
    const covers = owner === 'BuildVolumeSource' ? emptiedSource(stray, raw) : [intended]
    return {
      remedy: `Write "${field}".`,
      covers,
      ...(key === 'mountPath' && { fix: { edits: [{ op: 'rename', path, key: field }] } }),
    }
  }
  if (owner !== 'BuildVolume' && owner !== 'BuildVolumeSource') return { remedy: 'Remove it.' }
  if (/^(mount|destination)(Path|Dir)$/.test(key))
    return { remedy: 'Write "mounts: [{destinationPath: PATH}]" in the volume.', covers: [sibling(path, 'mounts')] }
  return {
    remedy: 'A volume has name, mounts and source, and a source is a secret, configMap or csi.',
    covers: emptiedSource(stray, raw),
  }
}

export const volumeField: Rule<VolumeSubject> = {
  id: 'volume-field',
  severity: 'error',
  summary: 'A volume has a field that OpenShift drops',
  reason: "Build volumes look like a pod's, but have no mountPath, subPath or writable mounts, and only three sources.",
  fixes: true,
  example: volumeExample({ mounts: '[{mountPath: /run/token}]' }),
  check({ strays, raw }, report) {
    for (const stray of straysOf(strays, 'volume-field')) {
      const problem = `A build volume has no field ${quote(stray.key)} here, so what it says would be silently lost.`
      report({ path: stray.path, atKey: true, problem, ...adviceOn(stray, raw) })
    }
  },
}

function move({ path, value, key }: Stray, home: Path, raw: unknown): Fix {
  if (!isList(value) || !meansVolumes(key)) return { declined: 'it is not a list of volumes' }
  const isFirst = valueAt(raw, home) === undefined
  if (isFirst && formatPath(sibling(path, 'volumes')) === formatPath(home))
    return { edits: [{ op: 'rename', path, key: 'volumes' }] }
  const items = value.map((_, index) => new Moved([...path, index]))
  return {
    edits: [
      { op: 'remove', path },
      isFirst ? { op: 'set', path: home, value: new Moved(path) } : { op: 'append', path: home, items },
    ],
  }
}

export const volumeMisplaced: Rule<VolumeSubject> = {
  id: 'volume-misplaced',
  severity: 'error',
  summary: 'Volumes stand at the wrong level',
  reason:
    'OpenShift reads them only under dockerStrategy or sourceStrategy. Anywhere else they vanish, and the build runs without them.',
  fixes: true,
  example: {
    of: 'spec',
    wrong: `strategy:\n  dockerStrategy: {}\n  volumes:\n${SECRET_VOLUME.replace(/^/gm, '    ')}`,
    right: `strategy:\n  dockerStrategy:\n    volumes:\n${SECRET_VOLUME.replace(/^/gm, '      ')}`,
  },
  check({ strays, build, raw }, report) {
    for (const stray of straysOf(strays, 'misplaced')) {
      const finding = {
        path: stray.path,
        atKey: true,
        problem: `OpenShift drops ${quote(stray.key)} here, so the build would run without these volumes.`,
      }
      const strategy = build?.strategy
      if (!meansVolumes(stray.key)) report({ ...finding, remedy: remedyForStray(stray, raw) })
      else if (takesVolumes(strategy)) {
        const home = [...strategy.path, 'volumes']
        report({ ...finding, remedy: `Write them as a list at ${formatPath(home)}.`, fix: move(stray, home, raw) })
      } else
        report({
          ...finding,
          remedy: 'Only spec.strategy.dockerStrategy.volumes and spec.strategy.sourceStrategy.volumes exist.',
        })
    }
  },
}
