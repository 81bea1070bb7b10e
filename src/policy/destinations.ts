// Where a volume's files land, by every path that leads there.

import { posix } from 'node:path'
import type { Path } from '../common/path.js'
import { cleanPath, isAtOrBelow, isBelow } from '../model/unix-path.js'
import type { Destination, Volume } from '../model/volumes.js'

/** Folders that are links in the usual base images. */
const LINKS = Object.entries({
  '/var/run': '/run',
  '/var/lock': '/run/lock',
  '/bin': '/usr/bin',
  '/sbin': '/usr/sbin',
  '/lib': '/usr/lib',
  '/lib64': '/usr/lib64',
})

function followed(path: string): string {
  const link = LINKS.find(([folder]) => isAtOrBelow(path, folder))
  return link ? link[1] + path.slice(link[0].length) : path
}

/** A path, and the others that lead to the same place. */
function spellingsOf(path: string): string[] {
  const real = followed(path)
  const links = LINKS.filter(([, target]) => isAtOrBelow(real, target))
  return [real, ...links.map(([link, target]) => link + real.slice(target.length))]
}

/** The denied path that `path` lies at or below. */
export const deniedAt = (denied: string[], path: string): string | undefined =>
  denied.find((other) => isAtOrBelow(path, other) || isAtOrBelow(followed(path), followed(other)))

/** The denied paths that lie below a folder, each with the way down to it. */
export function deniedBelow(denied: string[], folder: string): { denied: string; way: string }[] {
  const real = followed(folder)
  return denied.flatMap((path) =>
    spellingsOf(path)
      .filter((spelling) => isBelow(spelling, real))
      .map((spelling) => ({ denied: path, way: posix.relative(real, spelling) })),
  )
}

/** The files that a volume's `items` put below one of its destinations. None is known where it has no items. */
export function itemFiles({ source, sourcePath }: Volume, { clean }: Destination): { path: Path; file: string }[] {
  return (['secret', 'configMap'] as const).flatMap(
    (key) =>
      source[key]?.items?.map((item, index) => ({
        path: [...sourcePath, key, 'items', index, 'path'],
        file: cleanPath(`${clean}/${item.path ?? ''}`),
      })) ?? [],
  )
}
