// Writes each volume's files into a folder of its own, outside the build context.

import { createHmac, randomBytes } from 'node:crypto'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, posix } from 'node:path'
import { quote } from '../../common/text.js'
import { isWritableAsText } from '../../model/volumes.js'
import type { MountableVolume } from '../../platforms/openshift/mount-plan.js'
import { orNothing } from '../../repository/checkout/or-nothing.js'
import { BuildFailure } from '../failure.js'
import type { Needs } from '../needs/gather.js'
import { folderInside, makeFolder, putFile } from './files.js'

/** Gives each volume's folder. */
export function stageVolumes(volumes: Needs['volumes'], workspace: string): Map<MountableVolume, string> {
  const folders = new Map<MountableVolume, string>()
  for (const [volume, files] of volumes) {
    const unfit = volume.destinations.find((destination) => !isWritableAsText(destination))
    if (unfit) throw new BuildFailure(`Nothing can be mounted at ${quote(unfit.text)}.`, { path: unfit.path })
    const folder = join(workspace, `volume-${folders.size}`)
    makeFolder(folder)
    for (const { path, content, mode } of files) {
      const { dir, base } = posix.parse(path)
      if (['', '.', '..'].includes(base))
        throw new BuildFailure(`${quote(path)} cannot be the name of a file.`, { path: volume.sourcePath })
      putFile(join(folderInside(folder, dir, volume.sourcePath), base), content, mode & 0o777)
    }
    folders.set(volume, folder)
  }
  return folders
}

const KEY_BYTES = 32

/** It stays on this machine. Where it cannot be kept, each run has its own, and no step is reused. */
function digestKey(): Buffer {
  const key = randomBytes(KEY_BYTES)
  const kept = orNothing(() => {
    const file = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'buildgate', 'volume-digest-key')
    mkdirSync(dirname(file), { recursive: true })
    orNothing(() => writeFileSync(file, key, { flag: 'wx', mode: 0o600 }))
    return readFileSync(file)
  })
  return kept?.length === KEY_BYTES ? kept : key
}

/**
 * buildah reuses a step whatever its mounts hold, so a layer could keep a secret's old value, for which nothing searches.
 * A build argument that changes with the volumes prevents that. It stays in the image's history, so the digest is keyed.
 */
export function cacheArgument(volumes: Needs['volumes']): string {
  const digest = createHmac('sha256', digestKey())
  for (const [{ destinations }, files] of volumes) {
    const described = files.map(({ path, mode, content }) => [path, mode, content.toString('base64')])
    digest.update(JSON.stringify([destinations.map(({ text }) => text), described.sort()]))
  }
  return `BUILDGATE_VOLUMES=${digest.digest('hex').slice(0, 16)}`
}
