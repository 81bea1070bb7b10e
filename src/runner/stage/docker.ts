// The context of a Docker build, made in the builder's order: the Dockerfile is rewritten, and then the inputs are copied in.

import { readFileSync, statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { quote } from '../../common/text.js'
import { plannedLines } from '../../engine/plan.js'
import type { BuildDescription, Field } from '../../model/description.js'
import { type EditedLine, textOfLines } from '../../model/dockerfile/edits.js'
import { inlineDockerfile } from '../../model/dockerfile/final.js'
import { spanOfLine } from '../../model/logs/locate.js'
import type { ProblemLocation } from '../../model/problem.js'
import { BuildFailure } from '../failure.js'
import { stageGitFolder } from './clone.js'
import { folderInside, putFile, realInside } from './files.js'
import type { StagedBuild, Staging } from './staged.js'
import { cacheArgument } from './volumes.js'

/** The controller mounts an input with this mode, and the builder's copy keeps it. */
export const INPUT_MODE = 0o600

/** `home` is the place of the user's Dockerfile. */
function locationOf(line: EditedLine, { postCommit, env }: BuildDescription, home: ProblemLocation) {
  const { origin, substitutes, text } = line
  if (origin === 'postCommit') return postCommit && { path: postCommit.path }
  if (origin === 'builder') return line.env && env[0] && { path: env[0].path.slice(0, -1) }
  const [image] = text.startsWith('FROM ') ? (substitutes?.values() ?? []) : []
  const { start, end } = spanOfLine(origin)
  return image ? { path: image.path } : { ...home, textOffset: start, textEnd: end }
}

export function stageDocker({ plan, needs, values, tree, clone, contextDir }: Staging, file: Field): StagedBuild {
  const { build } = plan
  const inline = inlineDockerfile(build)
  const dockerfile = realInside(clone, join(relative(clone, contextDir), file.value))
  if (!dockerfile || !statSync(dockerfile).isFile())
    throw new BuildFailure(`The build's source has no file ${quote(file.value)} in its context folder.`, {
      path: file.path,
    })
  const text = readFileSync(dockerfile, 'utf8')
  const args = plan.usesLayers && needs.volumes.size > 0 ? [cacheArgument(needs.volumes)] : []
  const edited = plannedLines(plan, text, values, args)
  putFile(dockerfile, textOfLines(edited), statSync(dockerfile).mode & 0o777)
  if (contextDir === clone && !build.source.isUpload)
    stageGitFolder(tree, `${text}\n${build.postCommit?.value ?? ''}`, clone)

  for (const [{ destinationDir, path }, data] of needs.inputs) {
    const folder = folderInside(contextDir, destinationDir, [...path, 'destinationDir'])
    for (const [key, content] of data) putFile(join(folder, key), content, INPUT_MODE)
  }
  const inFile = { file: join(tree.location?.root ?? '', relative(clone, dockerfile)), text }
  const home = inline ? { path: inline.path } : { path: file.path, inFile }
  return {
    context: contextDir,
    dockerfile: join(contextDir, file.value),
    lines: edited.map((line) => ({ ...line, location: locationOf(line, build, home) })),
    home,
  }
}
