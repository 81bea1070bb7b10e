// What the causes in a log have to do with build volumes.

import { either, quote } from '../../common/text.js'
import { mountOver, volumeFilesOf, volumeMountsOf } from '../../model/files/volume-mounts.js'
import type { Problem } from '../../model/problem.js'
import type { Cause, CauseSubject } from './catalogue.js'
import type { CuringVolume } from './signatures/signature.js'

/** The YAML to put under dockerStrategy or sourceStrategy. */
export function volumeLines({ type, name, folder, env }: CuringVolume): string[] {
  const source = type === 'Secret' ? `secret: {secretName: ${name}}` : `configMap: {name: ${name}}`
  return [
    'volumes:',
    `- name: ${name}`,
    `  source: {type: ${type}, ${source}}`,
    `  mounts: [{destinationPath: ${folder}}]`,
    ...(env ? ['env:', `- {name: ${env[0]}, value: ${folder}/${env[1]}}`] : []),
  ]
}

/** A closer diagnosis, where the file that a step could not use lies in one of the build's volumes. */
export function adviceInVolume(rule: Cause['rule'], file: string, subject: CauseSubject): Problem | undefined {
  const mount = mountOver(volumeMountsOf(subject.volumes), file)
  if (!mount?.volume.content) return undefined
  const { path, content } = mount.volume
  const where = `the volume ${quote(mount.name)}`
  if (rule === 'read-only-path') {
    const remedy = 'Mount the volume at a folder that the step does not write to, and point the tool at its file.'
    return { path, problem: `It wrote to ${quote(file)}, in ${where}, and build volumes are read-only.`, remedy }
  }
  if (rule === 'permission-denied' || rule === 'not-executable') {
    const remedy = `Set its defaultMode to ${rule === 'not-executable' ? '0555' : '0444'}.`
    return { path, problem: `The mode of ${quote(file)}, in ${where}, does not let the step use it.`, remedy }
  }
  if (rule !== 'file-missing' && rule !== 'command-missing') return undefined
  const name = file.slice(mount.folder.length + 1)
  const files = volumeFilesOf(mount, subject.keysOf)
  if (!name || content.type === 'CSI' || files?.has(name)) return undefined
  const instead = files?.named.length ? ` Did you mean ${either(files.named.slice(0, 10).map(quote))}?` : ''
  const remedy = files?.areListed
    ? "Add it to the volume's items, or correct the path."
    : `Add that key to the ${content.type} ${quote(content.objectName)}, or correct the path.`
  return { path, problem: `It reads ${quote(file)}, and ${where} has no file ${quote(name)}.${instead}`, remedy }
}
