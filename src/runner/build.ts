// Stages a build, runs the tool, and searches the image.

import { join } from 'node:path'
import { BuildgateError, causeOf } from '../common/errors.js'
import { quote } from '../common/text.js'
import { type BuildArgument, type BuildPlan, buildFlags, buildInfoOf } from '../engine/plan.js'
import type { ResolvedValues } from '../model/dockerfile/edits.js'
import { BuildFailure } from './failure.js'
import type { Needs } from './needs/gather.js'
import { type Search, searchArchive } from './search/image.js'
import type { BuildSecrets } from './secrets/build-secrets.js'
import type { LocalSource } from './source.js'
import { commitOf, stageClone } from './stage/clone.js'
import { stageDocker } from './stage/docker.js'
import { putFile, realInside } from './stage/files.js'
import { stageS2i } from './stage/s2i.js'
import { stageSourceImage } from './stage/source-images.js'
import type { StagedBuild, StagedLine } from './stage/staged.js'
import { stageVolumes } from './stage/volumes.js'
import { linesOfHistory, locationOfFailure } from './steps.js'
import { errorLineOf, imageIdIn, type Program, Tool } from './tool.js'
import { hasFlag, machineFlags, mountOptions } from './tool-flags.js'
import { Workspace } from './workspace.js'

export interface LocalBuild {
  plan: BuildPlan
  source: LocalSource
  needs: Needs
  secrets: BuildSecrets
  program: Program
  toolFlags: string[]
  note(text: string): void
  onProgress?(bytes: number): void
}

export interface BuiltImage {
  /** Absent where there was nothing to search for. */
  search?: Search
  /** For each entry of the image's history, the line that made it. */
  lines: (StagedLine | undefined)[]
}

async function stage({ plan, source, needs, note }: LocalBuild, tool: Tool, workspace: string): Promise<StagedBuild> {
  const [{ build, openshift }, { tree }] = [plan, source]
  const { contextDir: written, images } = build.source
  const clone = join(workspace, 'source')
  stageClone(source, written.value, clone).forEach(note)
  if (openshift?.spec.mountTrustedCA) note("mountTrustedCA is set, but this machine does not have the cluster's CAs")
  for (const image of images.filter(({ copies }) => copies.length > 0)) {
    const pullSpec = needs.images.get(image.image) ?? ''
    note(`copying files from the source image ${quote(pullSpec)}`)
    await stageSourceImage(tool, image, pullSpec, clone, plan.forcePull)
  }
  const contextDir = realInside(clone, written.value)
  if (!contextDir || !realInside(clone, `${written.value}/`))
    throw new BuildFailure(`The build's source has no folder ${quote(written.value)}.`, { path: written.path })
  const inline = openshift?.source.dockerfile
  if (inline !== undefined) putFile(join(contextDir, 'Dockerfile'), inline, 0o640)

  const values: ResolvedValues = {
    image: (field) => needs.images.get(field),
    env: (variable) => needs.env.get(variable) ?? '',
    buildInfo: buildInfoOf(plan, build.source.git && commitOf(tree)),
  }
  const staging = { plan, needs, values, tool, tree, clone, contextDir, note }
  if (build.dockerfile) return stageDocker(staging, build.dockerfile.file)
  if (openshift && build.baseImage) return stageS2i(staging, openshift, build.baseImage)
  throw new BuildFailure('The strategy names no builder image.', { path: build.strategy.path })
}

/** A manifest must not be able to set what the tool, its shell or the loader reads. */
const TOOL_VARIABLE =
  /^(?:_?(?:BUILDAH|CONTAINERS?|PODMAN|LD|DYLD|XDG|GIT|SSH|SSL|BASH|STORAGE|REGISTRIES|GLIBC|GCONV|GNUPG)(?:_|HOME$)|(?:PATH|HOME|TMPDIR|ENV|IFS|PS4|SHELLOPTS|GO[A-Z]+|DOCKER_(?:HOST|CONFIG)|REGISTRY_AUTH_FILE)$)/

/** A value that is a secret, or looks like one, goes through the environment, which other users cannot list. */
function passedArgument(argument: BuildArgument, secrets: BuildSecrets): BuildArgument {
  const isLent = secrets.isLentIn(argument.value)
  const canUseEnvironment = /^[A-Za-z_]\w*$/.test(argument.name) && !TOOL_VARIABLE.test(argument.name)
  if (isLent && !canUseEnvironment)
    throw new BuildgateError(
      `the build argument ${quote(argument.name)} holds a secret, which under that name only a command line could carry: rename it`,
    )
  return { ...argument, mayBeSecret: canUseEnvironment && (isLent || argument.mayBeSecret) }
}

const USAGE_ERROR = /unknown (?:shorthand )?flag|flag needs an argument|invalid argument ".*" for "-/

/** Gives the image's ID. */
async function runTool(local: LocalBuild, tool: Tool, staged: StagedBuild, workspace: string): Promise<string> {
  const { plan, needs, secrets, toolFlags } = local
  const folders = stageVolumes(needs.volumes, workspace)
  const buildArgs = plan.buildArgs.map((argument) => passedArgument(argument, secrets))
  // A Source build has pulled its image already, and its previous image is only here.
  const forcePull = plan.forcePull && plan.build.dockerfile !== undefined && !hasFlag(toolFlags, /^pull/)
  const files = {
    ...staged,
    folderOf: (volume: BuildPlan['volumes'][number]) => folders.get(volume) ?? '',
    mountOptions: mountOptions(),
  }
  const idFile = join(workspace, 'image-id')
  const args = [
    ...['build', ...buildFlags({ ...plan, buildArgs, forcePull }, files), ...machineFlags(toolFlags)],
    ...[`--iidfile=${idFile}`, '-f', staged.dockerfile, '-t', plan.tag, ...toolFlags, staged.context],
  ]
  const env = Object.fromEntries(
    buildArgs.filter(({ mayBeSecret }) => mayBeSecret).map(({ name, value }) => [name, value]),
  )
  const { succeeded, log } = await tool.run(args, env)
  if (succeeded) return imageIdIn(idFile) || plan.tag
  if (!log.step && log.lines.some((line) => USAGE_ERROR.test(line)))
    throw new BuildgateError(`${tool.name} could not start the build: ${errorLineOf(log)}`)
  throw new BuildFailure('', locationOfFailure(staged.lines, log) ?? staged.home, log)
}

/** Throws a BuildFailure where the build fails, and a BuildgateError where it could not be tried or searched. */
export async function buildLocally(local: LocalBuild): Promise<BuiltImage> {
  const { source, secrets, program, toolFlags, onProgress } = local
  const workspace = new Workspace(source.tree.location ? [source.tree.location.root] : [])
  try {
    const tool = new Tool(program, toolFlags, workspace, secrets.masked)
    const staged = await stage(local, tool, workspace.folder)
    const image = await runTool(local, tool, staged, workspace.folder)
    if (secrets.toSearch.length === 0) return { lines: [] }
    const search = await searchArchive(tool.archiveOf(image), secrets.toSearch, onProgress)
    return { search, lines: linesOfHistory(staged.lines, search.history) }
  } catch (error) {
    // A full disk, or a name that the file system refuses.
    if (error instanceof Error && 'syscall' in error)
      throw new BuildgateError(`cannot stage the build in ${workspace.folder}: ${causeOf(error)}`)
    throw error
  } finally {
    workspace.close()
  }
}
