// What the causes in a log have to do with build volumes.

import { either, quote } from '../../common/text.js'
import { mountOver, volumeMountsOf } from '../../model/files/volume-mounts.js'
import type { Problem } from '../../model/problem.js'
import { filesOf } from '../../model/volumes.js'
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
  const volume = mount && subject.volumes.find(({ name }) => name === mount.name)
  if (!volume?.content) return undefined
  const { path, content } = volume
  const where = `the volume ${quote(volume.name)}`
  if (rule === 'read-only-path') {
    const remedy = 'Mount the volume at a folder that the step does not write to, and point the tool at its file.'
    return { path, problem: `It wrote to ${quote(file)}, in ${where}, and build volumes are read-only.`, remedy }
  }
  if (rule === 'permission-denied' || rule === 'not-executable') {
    const remedy = `Set its defaultMode to ${rule === 'not-executable' ? '0555' : '0444'}.`
    return { path, problem: `The mode of ${quote(file)}, in ${where}, does not let the step use it.`, remedy }
  }
  if ((rule !== 'file-missing' && rule !== 'command-missing') || !mount) return undefined
  const name = file.slice(mount.folder.length + 1)
  const items = filesOf(volume)?.items?.map((item) => item.path ?? '')
  const keys = content.type === 'CSI' ? undefined : subject.keysOf(content.type, content.objectName)?.named
  const files = items?.length ? items : keys
  if (!name || files?.includes(name)) return undefined
  const instead = files?.length ? ` Did you mean ${either(files.slice(0, 10).map(quote))}?` : ''
  const remedy = items?.length
    ? "Add it to the volume's items, or correct the path."
    : `Add that key to the ${content.type} ${quote(content.objectName)}, or correct the path.`
  return { path, problem: `It reads ${quote(file)}, and ${where} has no file ${quote(name)}.${instead}`, remedy }
}
