// The buildah or podman command that gives a laptop a build's mounts and arguments.
import { posix } from 'node:path'
import { withoutCiCommands } from '../common/ci-commands.js'
import { holdsSecret, isSecretName, withoutSecrets } from '../common/secrets.js'
import { shellWord } from '../common/shell.js'
import { passwordRange, quote } from '../common/text.js'
import type { BuildPlan } from '../engine/plan.js'
import { isDnsLabel } from '../generated/validators.js'
import { dockerfilePathOf } from '../model/dockerfile/final.js'
import { isWritableAsText } from '../model/volumes.js'
import type { MountableVolume } from '../platforms/openshift/mount-plan.js'

export interface LocalBuild {
  /** Absent for the strategies that buildah does not run. */
  command: string | undefined
  /** What the command does not reproduce. */
  notes: string[]
}

/** A volume's folder is named after it. A name that a policy let through may not be fit for a path. */
export const localFolder = (volumesDir: string, { declared, mount }: MountableVolume): string =>
  `${volumesDir}/${isDnsLabel(declared.name) ? declared.name : mount.volumeName}`

interface BuildArgument {
  name: string
  value: string
  isWithheld: boolean
}

function buildArgumentsOf({ build }: BuildPlan): BuildArgument[] {
  return build.buildArgs.flatMap(({ name: written, value: given, hasValueFrom }) => {
    if (!written) return []
    // buildah would take what follows an "=" in the name for the value.
    const [name = '', value = ''] = `${written}=${given}`.split(/=(.*)/s)
    const looksSecret = isSecretName(name) || passwordRange(value) !== undefined || holdsSecret(value)
    return [{ name, value, isWithheld: value === '' ? hasValueFrom : looksSecret }]
  })
}

const SHORTEST_SECRET = 6

/** The Dockerfile may repeat a withheld argument, as its default or under another name. */
function shownDockerfile(dockerfile: string, withheld: BuildArgument[]): string {
  const secrets = withheld.map(({ value }) => value).filter(({ length }) => length >= SHORTEST_SECRET)
  return withoutSecrets(secrets.reduce((text, secret) => text.replaceAll(secret, '***'), dockerfile))
}

function caveats({ build: { source, strategy, baseImage, env, postCommit }, dockerfile }: BuildPlan): string[] {
  const notes: string[] = []
  if (strategy.value === 'Source')
    notes.push('first write the Dockerfile with `s2i build . BUILDER_IMAGE --as-dockerfile Dockerfile`')
  else if (baseImage && (dockerfile === undefined || !baseImage.isPullSpec)) {
    notes.push(`OpenShift replaces the last FROM with ${quote(baseImage.value)}; this command does not`)
  }
  if (postCommit && dockerfile === undefined) notes.push('the postCommit hook is not run')
  if (env.length > 0) notes.push("the strategy's env is left out, since it may hold secrets")
  if (source.inputs.length > 0 || source.images.some(({ copies }) => copies.length > 0)) {
    notes.push('files from source.secrets, source.configMaps and source.images are not copied in')
  }
  return notes
}

export function localBuild(plan: BuildPlan, tool: string, volumesDir: string): LocalBuild {
  const { build, volumes, dockerfile } = plan
  if (!build.usesBuildah) return { command: undefined, notes: ['only the Docker and Source strategies have volumes'] }
  const buildArguments = buildArgumentsOf(plan)
  const withheld = buildArguments.filter(({ isWithheld }) => isWithheld)
  const shown = dockerfile && shownDockerfile(dockerfile, withheld)
  const notes = [
    ...caveats(plan),
    ...withheld.map(
      ({ name }) => `the build argument ${quote(name)} may be secret, so it is taken from your environment`,
    ),
    ...(shown === dockerfile ? [] : ['*** in the Dockerfile stands for what may be a secret: put the values back']),
  ]
  const { noCache, imageOptimizationPolicy = 'None' } = plan.openshift?.strategy?.options ?? {}
  const folder = posix.join('.', build.source.contextDir.value)
  // With "./" in front, no folder is taken for an option or a URL.
  const context = folder === '.' ? folder : `./${folder}`
  const mounts = volumes.flatMap((volume) =>
    volume.destinations
      .filter(isWritableAsText)
      .flatMap(({ text }) => ['-v', `${localFolder(volumesDir, volume)}:${text}:ro`]),
  )
  const { name } = build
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
    ...buildArguments.flatMap(({ name, value, isWithheld }) => ['--build-arg', isWithheld ? name : `${name}=${value}`]),
    ...['-f', dockerfile === undefined ? `${context}/${dockerfilePathOf(build)}` : '-'],
    ...['-t', `localhost/${isDnsLabel(name) ? name : 'build'}`, context],
  ]
  const input = shown === undefined ? '' : `printf %s ${shellWord(shown)} | `
  // Inside single quotes and outside them, a shell reads 'x' as x.
  const command = withoutCiCommands(input + words.map(shellWord).join(' '), (character) => `'${character}'`)
  return { command, notes }
}
