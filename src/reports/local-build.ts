// The buildah or podman command that gives a laptop a build's mounts and arguments.
import { posix } from 'node:path'
import { takesVolumes } from '../build/build.js'
import { dockerfilePathOf } from '../build/image-uses.js'
import { isWritableAsText, type MountableVolume } from '../build/mount-plan.js'
import { hasPassword } from '../build/url.js'
import { shellWord } from '../common/shell.js'
import { quote } from '../common/text.js'
import type { BuildPlan } from '../engine/plan.js'
import { isDnsLabel } from '../generated/validators.js'

export interface LocalBuild {
  /** Absent for the strategies that buildah does not run. */
  command: string | undefined
  /** What the command does not reproduce. */
  notes: string[]
}

/** A volume's folder is named after it. A name that a policy let through may not be fit for a path. */
export const localFolder = (volumesDir: string, { declared, mount }: MountableVolume): string =>
  `${volumesDir}/${isDnsLabel(declared.name) ? declared.name : mount.volumeName}`

function buildArguments({ build }: BuildPlan, notes: string[]): string[] {
  return (build.strategy?.options.buildArgs ?? []).flatMap(({ name, value = '', valueFrom }) => {
    if (!name) return []
    const isWithheld = (valueFrom && !value) || hasPassword(value)
    if (isWithheld) notes.push(`the build argument ${quote(name)} may be secret, so it is taken from your environment`)
    return ['--build-arg', isWithheld ? name : `${name}=${value}`]
  })
}

function caveats({ build: { source, strategy }, dockerfile }: BuildPlan): string[] {
  const notes: string[] = []
  if (strategy?.type === 'Source')
    notes.push('first write the Dockerfile with `s2i build . BUILDER_IMAGE --as-dockerfile Dockerfile`')
  else if (strategy?.from && (dockerfile === undefined || strategy.from.kind !== 'DockerImage')) {
    notes.push(`OpenShift replaces the last FROM with ${quote(strategy.from.name ?? '')}; this command does not`)
  }
  if (strategy?.options.env?.length) notes.push("the strategy's env is left out, since it may hold secrets")
  if (source.secrets?.length || source.configMaps?.length || source.images?.some(({ paths }) => paths?.length)) {
    notes.push('files from source.secrets, source.configMaps and source.images are not copied in')
  }
  return notes
}

export function localBuild(plan: BuildPlan, tool: string, volumesDir: string): LocalBuild {
  const { build, volumes, dockerfile } = plan
  if (!takesVolumes(build.strategy))
    return { command: undefined, notes: ['only the Docker and Source strategies have volumes'] }
  const notes = caveats(plan)
  const { noCache, imageOptimizationPolicy = 'None' } = build.strategy.options
  const folder = posix.join('.', build.source.contextDir ?? '')
  // With "./" in front, no folder is taken for an option or a URL.
  const context = folder === '.' ? folder : `./${folder}`
  const mounts = volumes.flatMap((volume) =>
    volume.destinations
      .filter(isWritableAsText)
      .flatMap(({ text }) => ['-v', `${localFolder(volumesDir, volume)}:${text}:ro`]),
  )
  const name = build.metadata.name ?? ''
  const words = [
    ...[
      tool,
      'build',
      '--format',
      'docker',
      `--layers=${imageOptimizationPolicy === 'None'}`,
      ...(noCache ? ['--no-cache'] : []),
    ],
    ...mounts,
    ...buildArguments(plan, notes),
    ...['-f', dockerfile === undefined ? `${context}/${dockerfilePathOf(build)}` : '-'],
    ...['-t', `localhost/${isDnsLabel(name) ? name : 'build'}`, context],
  ]
  const input = dockerfile === undefined ? '' : `printf %s ${shellWord(dockerfile)} | `
  return { command: input + words.map(shellWord).join(' '), notes }
}
