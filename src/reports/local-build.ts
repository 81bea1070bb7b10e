// The buildah or podman command for a planned build, and what it cannot reproduce.
import { posix } from 'node:path'
import { withoutCiCommands } from '../common/ci-commands.js'
import { withoutSecrets } from '../common/secrets.js'
import { shellWord } from '../common/shell.js'
import { quote } from '../common/text.js'
import { type BuildPlan, buildFlags, buildInfoOf, looksSecret, plannedLines, pulledImage } from '../engine/plan.js'
import { isDnsLabel } from '../generated/validators.js'
import type { Variable } from '../model/description.js'
import { type EditedLine, textOfLines } from '../model/dockerfile/edits.js'
import { dockerfilePathOf, inlineDockerfile } from '../model/dockerfile/final.js'
import { filesOf } from '../model/volumes.js'
import { envValues } from '../platforms/openshift/env-values.js'
import type { MountableVolume } from '../platforms/openshift/mount-plan.js'

export interface LocalCommand {
  /** Absent for the strategies that buildah does not run. */
  command: string | undefined
  /** What the command does not reproduce. */
  notes: string[]
}

export interface LocalPlace {
  tool: string
  volumesDir: string
  /** `top` is the absolute path of the source, where that was found. A build with no source has the kind `none`. */
  source: { kind: 'git' | 'upload' | 'none'; top?: string; commit?: string }
}

/** A volume's folder is named after it. A name that a policy let through may not be fit for a path. */
export const localFolder = (volumesDir: string, { declared, mount }: MountableVolume): string =>
  `${volumesDir}/${isDnsLabel(declared.name) ? declared.name : mount.volumeName}`

export function contextFolder({ build }: BuildPlan, top: string | undefined): string {
  const folder = posix.join(top ?? '.', posix.join('/', build.source.contextDir.value)).replace(/(?<=.)\/$/, '')
  // With "./" in front, no folder is taken for an option or a URL.
  return top !== undefined || folder === '.' ? folder : `./${folder}`
}

const isWithheld = (variable: Variable): boolean =>
  variable.value ? looksSecret(variable) : variable.valueFrom !== undefined

/** Undefined where the Dockerfile is not known. A withheld variable is read from the build argument of its name. */
function linesFor(plan: BuildPlan, withheld: Variable[]): EditedLine[] | undefined {
  const { analysis, build, openshift } = plan
  const text = inlineDockerfile(build)?.value ?? analysis.sources.dockerfile?.text
  if (text === undefined || !openshift) return undefined
  const env = build.env.map((variable) =>
    withheld.includes(variable) ? { ...variable, value: `\${${variable.name}}` } : variable,
  )
  const shown = [...envValues(openshift, { env, namespace: analysis.namespace }, () => '').values()]
  const usesBuildInfo =
    `${text}${build.postCommit?.value}`.includes('OPENSHIFT_BUILD_') || openshift.spec.output?.imageLabels
  const values = {
    image: (field: NonNullable<typeof build.baseImage>) => (field.isPullSpec ? pulledImage(plan, field) : undefined),
    env: (variable: Variable) => shown[build.env.indexOf(variable)] ?? '',
    buildInfo: usesBuildInfo ? buildInfoOf(plan) : undefined,
  }
  return plannedLines(
    plan,
    text,
    values,
    withheld.map(({ name }) => name),
  )
}

/** Whether the builder's text would build anything else than the user's file. */
function isRewritten({ build, openshift }: BuildPlan, lines: EditedLine[]): boolean {
  const isChanged = ({ origin, substitutes, env }: EditedLine): boolean =>
    origin === 'postCommit' ||
    Boolean(substitutes || env) ||
    (origin !== 'builder' &&
      (origin.heredocs.length > 0 || /^\s*\w+(?:\s+--\S*)*\s+--\S*["'\\]/.test(origin.instruction.text)))
  return Boolean(inlineDockerfile(build) || openshift?.spec.output?.imageLabels) || lines.some(isChanged)
}

const SHORTEST_SECRET = 6

/** The Dockerfile may repeat a withheld value, as a default or under another name. */
function shownDockerfile(dockerfile: string, withheld: { value: string }[]): string {
  const secrets = withheld.map(({ value }) => value).filter(({ length }) => length >= SHORTEST_SECRET)
  return withoutSecrets(secrets.reduce((text, secret) => text.replaceAll(secret, '***'), dockerfile))
}

function differences(
  { build, volumes, openshift }: BuildPlan,
  { source: local }: LocalPlace,
  isKnown: boolean,
): string[] {
  const { source, strategy, baseImage, env, postCommit } = build
  const isDocker = strategy.value === 'Docker'
  const streams = [baseImage, ...source.images.filter(({ aliases }) => aliases.length > 0).map(({ image }) => image)]
  const unreplaced = isDocker ? streams.filter((image) => image && !(isKnown && image.isPullSpec)) : []
  const arranged = volumes.filter(
    (volume) => filesOf(volume)?.items?.length || filesOf(volume)?.defaultMode !== undefined,
  )
  const notes = [
    !isDocker &&
      'a Source build has no Dockerfile of its own: `buildgate run` writes it, and so does `s2i build . BUILDER_IMAGE --as-dockerfile Dockerfile`',
    ...unreplaced.map(
      (image) =>
        `OpenShift puts ${quote(image?.value ?? '')} in place of an image of the Dockerfile; this command does not`,
    ),
    postCommit && !isKnown && 'the postCommit hook is not run',
    env.length > 0 && !isKnown && "the strategy's env is left out",
    (source.inputs.length > 0 || source.images.some(({ copies }) => copies.length > 0)) &&
      'files from source.secrets, source.configMaps and source.images are not copied in; `buildgate run` copies them',
    ...arranged.map(
      ({ name }) =>
        `the folder of the volume ${quote(name)} must hold the files with the paths and modes that the volume gives`,
    ),
    local.commit && `the cluster builds commit ${local.commit.slice(0, 12)}, and this command builds the working tree`,
    local.kind === 'git' &&
      local.top &&
      'this command also sees the files that git ignores, which the cluster does not have',
    openshift?.spec.mountTrustedCA && "the cluster's trusted CAs are not mounted",
  ]
  return notes.filter((note) => typeof note === 'string' && note !== '').map(String)
}

export function localCommand(plan: BuildPlan, place: LocalPlace): LocalCommand {
  const { build } = plan
  const { tool, volumesDir, source } = place
  if (!build.usesBuildah) return { command: undefined, notes: ['only the Docker and Source strategies have volumes'] }
  const secretEnv = build.dockerfile ? build.env.filter(isWithheld) : []
  const lines = build.dockerfile && linesFor(plan, secretEnv)
  const fromEnv = lines ? secretEnv.map(({ name, value }) => ({ name, value, mayBeSecret: true })) : []
  const buildArgs = [...plan.buildArgs, ...fromEnv]
  const withheld = buildArgs.filter(({ mayBeSecret }) => mayBeSecret)
  const dockerfile = lines && isRewritten(plan, lines) ? textOfLines(lines) : undefined
  const shown = dockerfile && shownDockerfile(dockerfile, withheld)
  const notes = [
    ...differences(plan, place, lines !== undefined),
    ...withheld.map(
      ({ name }) =>
        `the value of ${quote(name)} may be secret or is not in the manifest, so it is taken from your environment`,
    ),
    ...(shown === dockerfile ? [] : ['*** in the Dockerfile stands for what may be a secret: put the values back']),
  ]
  const context = contextFolder(plan, source.top)
  const words = [
    ...[
      tool,
      'build',
      ...buildFlags({ ...plan, buildArgs }, { lines, folderOf: (volume) => localFolder(volumesDir, volume) }),
    ],
    ...['-f', shown === undefined ? `${context}/${dockerfilePathOf(build)}` : '-', '-t', plan.tag],
  ]
  const input = shown === undefined ? '' : `printf %s ${shellWord(shown)} | `
  // A build with no source starts from an empty folder.
  const command = `${input}${words.map(shellWord).join(' ')} ${source.kind === 'none' ? '"$(mktemp -d)"' : shellWord(context)}`
  // Inside single quotes and outside them, a shell reads 'x' as x.
  return { command: withoutCiCommands(command, (character) => `'${character}'`), notes }
}
