// Copies the paths of `source.images` into the clone, as the builder's `cp -r` does.

import { chmodSync, lstatSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { quote } from '../../common/text.js'
import type { SourceImage } from '../../model/description.js'
import { BuildFailure } from '../failure.js'
import { errorLineOf, imageIdIn, type Tool } from '../tool.js'
import { pullingFlags, storageFlags } from '../tool-flags.js'
import { folderInside, makeFolder } from './files.js'

/** COPY would expand globs and variables. */
const literally = (path: string): string => path.replace(/[*?[]/g, '[$&]').replace(/[$'"]/g, '\\$&')

function moveInto(from: string, to: string): void {
  chmodSync(from, 0o755)
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)]
    if (entry.isDirectory() && lstatSync(target, { throwIfNoEntry: false })?.isDirectory()) moveInto(source, target)
    else {
      rmSync(target, { recursive: true, force: true })
      // A folder has to be writable to be moved.
      if (entry.isDirectory()) chmodSync(source, lstatSync(source).mode | 0o700)
      renameSync(source, target)
    }
  }
}

/** The tool itself reads the image, in a build of its own, which works for any storage and without root. */
export async function stageSourceImage(
  tool: Tool,
  { image, copies }: SourceImage,
  pullSpec: string,
  clone: string,
  forcePull: boolean,
): Promise<void> {
  const [context, output, idFile] = [`${clone}.image`, `${clone}.image/files`, `${clone}.image/id`]
  makeFolder(context)
  // The image gets no stage of its own, since podman 4 would then remove it from the storage as an intermediate one.
  const steps = copies.map(({ sourcePath: { value } }, index) => {
    const name = value.endsWith('/.') ? '' : posix.basename(value)
    const paths = [literally(value), `/${index}/${name.replace(/[$'"]/g, '\\$&')}`]
    return `COPY --from=${pullSpec.replace(/\s/g, '')} ${JSON.stringify(paths)}\n`
  })
  writeFileSync(join(context, 'Dockerfile'), `FROM scratch\n${steps.join('')}`)
  const flags = ['--layers=false', '--force-rm', `--iidfile=${idFile}`, `--output=type=local,dest=${output}`]
  const { succeeded, log } = await tool.runSilently([
    'build',
    ...flags,
    ...pullingFlags(tool.flags, forcePull),
    context,
  ])
  if (!succeeded) {
    const copy = /checking on sources/.test(errorLineOf(log))
      ? copies[(log.step?.number ?? 0) - 2]?.sourcePath
      : undefined
    if (copy) throw new BuildFailure(`The source image ${quote(pullSpec)} has no ${quote(copy.value)}.`, copy)
    // The step is one of ours, which the user would not recognise.
    throw new BuildFailure('', image, { ...log, phase: 'pull', step: undefined, image: pullSpec })
  }
  await tool.runSilently(['rmi', ...storageFlags(tool.flags), imageIdIn(idFile)])
  for (const [index, { destinationDir }] of copies.entries())
    moveInto(
      folderInside(output, String(index), image.path),
      folderInside(clone, destinationDir.value, destinationDir.path),
    )
  rmSync(context, { recursive: true })
}
