// The injected files that an assemble script removes, and that S2I's own `rm` then misses.

import type { Input } from '../../../model/description.js'
import type { BuildFiles } from '../../../model/files/build-files.js'
import { folderOf, inFolder, patternMatcher } from '../../../model/files/paths.js'
import { ANY_KEY, isSettingsFile } from '../../../model/files/secrets.js'
import type { FileUse } from '../../../model/files/uses.js'
import { MOST_INPUTS } from '../../../model/limits.js'
import type { S2iBuild } from './analysis.js'
import type { StagedInput } from './staging.js'

export interface RemovedSecret {
  use: FileUse
  input: Input
  /** Whether the file is known to be gone when assemble ends. */
  isCertain: boolean
}

/** The injected file that a command takes away. Of a Secret with unknown keys, a settings file is taken for one. */
function fileTakenBy(use: FileUse, { destination, keys }: StagedInput): string | undefined {
  const { by, action, path, isRecursive, entry } = use
  // `mv` also writes its destination, but reads only what it moves.
  if (!(by === 'mv' ? action === 'read' : /^(rm|unlink)$/.test(by)) || entry.origin?.type === 'context')
    return undefined
  if (!keys && folderOf(path) === destination && isSettingsFile(path.slice(destination.length + 1))) return path
  const matchOf = patternMatcher(path, true)
  return (keys?.slice(0, MOST_INPUTS) ?? [ANY_KEY])
    .map((key) => inFolder(destination, key))
    .find((file) => matchOf(file) === file || (matchOf(file) !== undefined && (isRecursive || by === 'mv')))
}

export function removedSecrets({ dockerfile }: S2iBuild, files: BuildFiles): RemovedSecret[] {
  const secrets = dockerfile.inputs.filter(({ input }) => input.type === 'Secret')
  // S2I's own RUNs come in this order: chown, assemble and the deletion.
  const [, assemble, deletion] = secrets.length > 0 ? files.dockerfile.run.runs : []
  const uses = files.uses.filter(({ step }) => step === assemble?.step)
  const atEnd = deletion && files.before(deletion)
  return secrets.flatMap((staged) => {
    const taken = uses.map((use) => fileTakenBy(use, staged))
    const index = taken.findLastIndex(Boolean)
    const [use, file] = [uses[index], taken[index]]
    if (!use || !file) return []
    const isCertain = staged.keys !== undefined && atEnd?.at(file).kind === 'absent'
    const putsBack = ({ action, by, path }: FileUse): boolean =>
      action === 'write' && by !== 'rm' && (path === file || path === staged.destination)
    return isCertain || !uses.slice(index + 1).some(putsBack) ? { use, input: staged.input, isCertain } : []
  })
}
