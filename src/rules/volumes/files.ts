// The files of a Secret or ConfigMap volume: their modes, keys and paths.
import type { PlannedVolume } from '../../build/mount-plan.js'
import { isDataKey } from '../../build/names.js'
import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import type { ConfigMapVolumeSource, SecretVolumeSource } from '../../generated/api.js'
import { FileMode, type Fix } from '../fix.js'
import type { BuildSubject, Rule, VolumeSubject } from '../rule.js'
import { secretSource, volumeExample } from './examples.js'

type Files = SecretVolumeSource | ConfigMapVolumeSource

export const filesOf = ({ declared: { source } }: PlannedVolume): Files | undefined =>
  source?.secret ?? source?.configMap

const filesPath = ({ path, declared }: PlannedVolume): Path => [
  ...path,
  'source',
  declared.source?.secret ? 'secret' : 'configMap',
]

/** The modes for which `isOdd` holds. */
function oddModes(volumes: PlannedVolume[], isOdd: (mode: number) => boolean): { path: Path; mode: number }[] {
  const found: { path: Path; mode: number }[] = []
  for (const volume of volumes) {
    const { defaultMode, items } = filesOf(volume) ?? {}
    if (defaultMode !== undefined && isOdd(defaultMode))
      found.push({ path: [...filesPath(volume), 'defaultMode'], mode: defaultMode })
    items?.forEach(({ mode }, index) => {
      if (mode !== undefined && isOdd(mode)) found.push({ path: [...filesPath(volume), 'items', index, 'mode'], mode })
    })
  }
  return found
}

const asOctal = (mode: number): number => Number.parseInt(String(mode), 8)
const writeOctal = (mode: number): string => `Write 0${mode} in YAML, or ${asOctal(mode)} in JSON.`
const withFiles = (fields: string): { source: string } => ({ source: secretSource(`secretName: npm-token, ${fields}`) })

export const volumeMode: Rule<VolumeSubject> = {
  id: 'volume-mode',
  severity: 'error',
  summary: 'A file mode is out of range',
  reason:
    'Without its leading zero, 644 is decimal, and above the highest mode. The API takes it, and the Build stays New for ever.',
  fixes: true,
  example: volumeExample(withFiles('defaultMode: 644'), withFiles('defaultMode: 0644')),
  check({ volumes }, report) {
    for (const { path, mode } of oddModes(volumes, (bits) => bits < 0 || bits > 0o777)) {
      const problem = `The mode ${mode} is not between 0 and 511 (octal 0777), so the build would never start.`
      const lacksZero = /^[0-7]{3}$/.test(String(mode))
      const fix: Fix = lacksZero
        ? { edits: [{ op: 'set', path, value: new FileMode(asOctal(mode)) }] }
        : { declined: 'the intended mode is unclear' }
      report({ path, problem, remedy: lacksZero ? writeOctal(mode) : 'Write a mode from 0000 to 0777.', fix })
    }
  },
}

// Common modes when read as octal, and senseless ones as they are. 420 is not among them: it is 0644.
const MEANT_AS_OCTAL = [400, 404, 440, 444, 460, 500]

export const volumeModeDecimal: Rule<VolumeSubject> = {
  id: 'volume-mode-decimal',
  severity: 'warning',
  summary: 'A file mode looks octal, but is decimal',
  reason: '400 is a valid mode, 0620, which lets the group write to a file that was meant to be private.',
  example: volumeExample(withFiles('defaultMode: 400'), withFiles('defaultMode: 0400')),
  check({ volumes }, report) {
    for (const { path, mode } of oddModes(volumes, (bits) => MEANT_AS_OCTAL.includes(bits))) {
      report({
        path,
        problem: `${mode} is decimal, and gives the files the mode 0${mode.toString(8)}.`,
        remedy: writeOctal(mode),
      })
    }
  },
}

export const volumeItem: Rule<VolumeSubject> = {
  id: 'volume-item',
  severity: 'error',
  summary: 'An item lacks its key or path, or its path leaves the volume',
  reason: 'The API does not check items, and the pod is invalid.',
  example: volumeExample(
    withFiles('items: [{key: token, path: /token}]'),
    withFiles('items: [{key: token, path: token}]'),
  ),
  check({ volumes }, report) {
    for (const volume of volumes) {
      filesOf(volume)?.items?.forEach(({ key, path: file = '' }, index) => {
        const at = (field: string): Path => [...filesPath(volume), 'items', index, field]
        if (!key)
          report({
            path: at('key'),
            problem: 'The item has no key, so the build would never start.',
            remedy: 'Name a key of the object.',
          })
        if (!/^$|^\/|^\.\.|\/\.\.(\/|$)/.test(file)) return
        const problem = `${file ? `${quote(file)} is not a path inside the volume` : 'The item has no path'}, so the build would never start.`
        report({ path: at('path'), problem, remedy: 'Write a relative path with no "..".' })
      })
    }
  },
}

export const volumeItemKey: Rule<BuildSubject> = {
  id: 'volume-item-key',
  severity: 'warning',
  summary: 'An item names a key that its Secret or ConfigMap lacks',
  reason:
    'The kubelet cannot mount the volume, and the build pod waits. `check` looks at the objects among the checked files.',
  example: volumeExample(
    withFiles('items: [{key: npm token, path: token}]'),
    withFiles('items: [{key: token, path: token}]'),
  ),
  check({ volumes, inventory, namespace }, report) {
    for (const volume of volumes) {
      const { items, optional } = filesOf(volume) ?? {}
      const { mount } = volume
      if (!mount || optional) continue
      items?.forEach(({ key }, index) => {
        if (!key || (isDataKey(key) && !inventory?.lacksKey?.(mount.type, mount.objectName, namespace, key))) return
        const problem = `${mount.type} ${quote(mount.objectName)} has no key ${quote(key)}, so the build pod would wait for ever.`
        report({
          path: [...filesPath(volume), 'items', index, 'key'],
          problem,
          remedy: 'Add the key, or correct its name.',
        })
      })
    }
  },
}
