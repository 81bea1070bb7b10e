// Writes into the staged files. A repository may hold links, and none of them may lead a write out of the workspace.

import { chmodSync, lstatSync, mkdirSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import type { Path } from '../../common/path.js'
import { quote } from '../../common/text.js'
import { orNothing } from '../../repository/checkout/or-nothing.js'
import { isWithin } from '../../repository/root.js'
import { BuildFailure } from '../failure.js'

/** The real path of what exists at `path` inside `top`, which must be a real path itself. */
export function realInside(top: string, path: string): string | undefined {
  const real = orNothing(() => realpathSync(join(top, path)))
  return real !== undefined && isWithin(top, real) ? real : undefined
}

/** Modes are set outright, so that the user's umask does not reach the image. */
export function makeFolder(folder: string): void {
  mkdirSync(folder)
  chmodSync(folder, 0o755)
}

/** Makes the folder `path` inside `top`, and gives its real path. `field` is what asked for it. */
export function folderInside(top: string, path: string, field: Path): string {
  let folder = top
  for (const name of posix.normalize(`./${path}`).split('/')) {
    const next = join(folder, name)
    if (isWithin(top, next) && !lstatSync(next, { throwIfNoEntry: false })) makeFolder(next)
    const real = orNothing(() => realpathSync(next))
    if (!real || !isWithin(top, real) || !statSync(real).isDirectory())
      throw new BuildFailure(`${quote(path)} is not a folder inside the build's files.`, { path: field })
    folder = real
  }
  return folder
}

/** Replaces whatever has the name, a link too. */
export function putFile(file: string, content: Buffer | string, mode: number): void {
  rmSync(file, { force: true, recursive: true })
  writeFileSync(file, content, { flag: 'wx', mode: 0o600 })
  chmodSync(file, mode)
}
