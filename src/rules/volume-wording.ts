// What the rules say of a step that looks for the wrong thing in a volume.

import { quote } from '../common/text.js'
import type { BuildFiles } from '../model/files/build-files.js'
import { nameOf } from '../model/files/paths.js'
import type { VolumeCopy } from '../model/files/volume-copies.js'
import type { VolumeMount } from '../model/files/volume-mounts.js'
import type { VolumeRead } from '../model/files/volume-uses.js'
import type { Problem } from '../model/problem.js'
import { atStep, atUse, mountKey } from './locations.js'
import { commandOf, holding, respelling, titleOf } from './wording.js'

export const SO_IT_FAILS = ', so the build would fail'

/** For a volume whose destination was meant to be one file. */
export function folderRemedy({ folder, name }: Pick<VolumeMount, 'folder' | 'name'>): string {
  const file = nameOf(folder)
  const isPlain = /^[\w./-]{1,100}$/.test(folder + name)
  if (!isPlain) return 'Name the file inside the folder, or mount the volume in a folder of its own.'
  return `Mount it at /run/${name}, and point the tool at the file in there, or link to it with \`ln -s /run/${name}/${file} ${folder}\`.`
}

export function atFolderRead(files: BuildFiles, { use, mount }: VolumeRead, outcome = ''): Problem {
  const isTop = use.path === mount.folder
  const cause = isTop
    ? `the volume ${quote(mount.name)} is a folder there, with one file for each key`
    : `it is a folder in ${titleOf(mount)}`
  return atUse(files, use, {
    key: mountKey(use.path, mount),
    problem: `${commandOf(use)} takes ${quote(use.path)} for a file, but ${cause}${outcome}.`,
    remedy: isTop && nameOf(mount.folder).includes('.') ? folderRemedy(mount) : 'Name a file inside it.',
    dependsOn: [mount.path],
  })
}

export function atAbsentRead(files: BuildFiles, { use, mount }: VolumeRead, outcome = ''): Problem {
  const { named = [], areListed } = files.filesOf(mount) ?? {}
  const { content, sourcePath } = mount.volume
  const name = use.path.slice(mount.folder.length + 1)
  const cause = areListed
    ? `by its items, ${titleOf(mount)}, ${holding('file', named)}`
    : `${content?.type} ${quote(content?.objectName ?? '')} in ${titleOf(mount)}, ${holding('key', named)}`
  const cure = areListed
    ? 'Correct the name, or add an item with that path.'
    : 'Correct the name, add the key, or rename a key with `items`.'
  return atUse(files, use, {
    key: mountKey(use.path, mount),
    problem: `${commandOf(use)} needs ${quote(use.path)}, which is not there${outcome}: ${cause}.`,
    remedy: respelling(name, named) + cure,
    dependsOn: [mount.path, sourcePath],
  })
}

export function atVolumeCopy(
  dockerfile: BuildFiles['dockerfile'],
  { copy, part, path, mount }: Omit<VolumeCopy, 'isCertain'>,
  outcome = '',
): Problem {
  const { step, from } = copy
  return atStep(dockerfile, step, {
    key: `${step.keyword} ${mountKey(path, mount)}`,
    part,
    problem: `${step.keyword} reads ${from ? 'what that stage keeps' : 'the context'}, and cannot see ${quote(path)} in ${titleOf(mount)}${outcome}.`,
    remedy: 'Read it in a RUN, the only step that sees volumes.',
    dependsOn: [mount.path],
  })
}
