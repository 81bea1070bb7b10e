// A build as buildah is to run it, once the policy has had its say. `run` carries it out, and `plan` prints it.

import { formatPath } from '../common/path.js'
import { holdsSecret, isSecretName } from '../common/secrets.js'
import { passwordRange, withoutPassword } from '../common/text.js'
import { isDnsLabel } from '../generated/validators.js'
import type { BuildDescription, ImageField, Variable } from '../model/description.js'
import type { EditedLine, ResolvedValues } from '../model/dockerfile/edits.js'
import { inlineDockerfile } from '../model/dockerfile/final.js'
import { linesOf } from '../model/dockerfile/lines.js'
import { isWritableAsText } from '../model/volumes.js'
import type { MountableVolume } from '../platforms/openshift/mount-plan.js'
import { isMountable } from '../platforms/openshift/mount-plan.js'
import type { OpenShiftBuild } from '../platforms/openshift/object.js'
import { judgeImages } from '../policy/images.js'
import { convertedDockerfile } from './amendments.js'
import type { Analysis } from './analyse.js'

export interface BuildArgument {
  name: string
  value: string
  /** Such a value is never printed, and reaches the tool through its environment. */
  mayBeSecret: boolean
}

export interface BuildPlan {
  analysis: Analysis
  build: BuildDescription
  openshift: OpenShiftBuild | undefined
  volumes: (MountableVolume & { isDefault: boolean })[]
  conversions: { field: string; from: string; to: string }[]
  buildArgs: BuildArgument[]
  /** Whether each step makes a layer, which is also what a later build can reuse. */
  usesLayers: boolean
  noCache: boolean
  forcePull: boolean
  tag: string
}

export const looksSecret = ({ name, value }: Pick<Variable, 'name' | 'value'>): boolean =>
  value !== '' && (isSecretName(name) || passwordRange(value) !== undefined || holdsSecret(value))

function buildArgumentsOf({ buildArgs }: BuildDescription): BuildArgument[] {
  return buildArgs.flatMap((variable) => {
    if (!variable.name) return []
    // buildah would take what follows an "=" in the name for the value.
    const [name = '', value = ''] = `${variable.name}=${variable.value}`.split(/=(.*)/s)
    return [{ name, value, mayBeSecret: looksSecret({ name, value }) }]
  })
}

/** A BuildConfig is planned as the Builds that it makes. */
export function planBuild(analysis: Analysis): BuildPlan {
  const { build, openshift, mountPlan, amendments } = analysis
  const own = mountPlan.filter(isMountable)
  const { noCache = false, forcePull = false, imageOptimizationPolicy = 'None' } = openshift?.strategy?.options ?? {}
  return {
    analysis,
    build,
    openshift,
    volumes: [...own, ...amendments.defaults].map((volume, index) => ({ ...volume, isDefault: index >= own.length })),
    conversions: amendments.conversions.map(({ path, reference = '', target }) => ({
      field: formatPath(path),
      from: reference,
      to: target,
    })),
    buildArgs: buildArgumentsOf(build),
    usesLayers: build.strategy.value !== 'Source' && imageOptimizationPolicy === 'None',
    noCache,
    forcePull,
    tag: `localhost/${isDnsLabel(build.name) ? build.name : 'build'}`,
  }
}

/** What is pulled for one of the manifest's images, once it has been resolved to `pullSpec`. */
export function pulledImage({ analysis, build }: BuildPlan, field: ImageField, pullSpec = field.value): string {
  const { amendments, settings } = analysis
  if (field.isPullSpec) return amendments.conversions.find(({ path }) => path === field.path)?.target ?? pullSpec
  if (settings.mode === 'audit') return pullSpec
  // The policy sees an image stream's image only in the Build, where it is a pull spec.
  const baseImage = { ...field, value: pullSpec, isPullSpec: true }
  const [judged] = judgeImages({ ...build, isDefinition: false, baseImage }, settings, {
    isCertain: false,
    isUnreadable: false,
  })
  return judged?.path === field.path ? (judged.target ?? pullSpec) : pullSpec
}

/** What the builder adds at the end of a Dockerfile. */
export function buildInfoOf({ analysis, build, openshift }: BuildPlan, commit = ''): ResolvedValues['buildInfo'] {
  const { git } = build.source
  const ofGit = { SOURCE: withoutPassword(git?.uri.value ?? ''), REFERENCE: git?.ref.value, COMMIT: commit }
  const variables = [
    ...Object.entries({ NAME: build.name, NAMESPACE: analysis.namespace }),
    ...Object.entries(ofGit).filter(([, value]) => value),
  ]
  return {
    env: variables.map(([name, value = '']) => [`OPENSHIFT_BUILD_${name}`, value]),
    labels: (openshift?.spec.output?.imageLabels ?? []).map(({ name = '', value = '' }) => [name, value]),
  }
}

const isFrom = ({ text }: EditedLine): boolean => text.startsWith('FROM ')

/** The lines that buildah gets for the user's Dockerfile. Each of `args` is declared at the start of every stage. */
export function plannedLines(plan: BuildPlan, text: string, values: ResolvedValues, args: string[] = []): EditedLine[] {
  const { build, analysis } = plan
  const converted = inlineDockerfile(build) ? convertedDockerfile(text, analysis.amendments.conversions) : text
  const declarations = args.map((arg): EditedLine => ({ text: `ARG ${arg}`, origin: 'builder' }))
  const lines = build.dockerfile?.edit(linesOf(converted, true), build, values) ?? []
  return lines.flatMap((line) => (isFrom(line) ? [line, ...declarations] : line))
}

/** The postCommit hook runs in a stage that nothing uses. buildah also takes steps above the first FROM for a stage. */
const hasSeveralStages = (lines: EditedLine[]): boolean =>
  lines.findLastIndex(isFrom) > lines.findIndex(({ text }) => !/^\s*ARG\s/i.test(text))

export interface LocalFiles {
  /** Absent where the Dockerfile is not known. */
  lines: EditedLine[] | undefined
  folderOf(volume: MountableVolume): string
  mountOptions?: string
}

/** The flags that make `buildah build` or `podman build` do what the builder does. */
export function buildFlags(plan: BuildPlan, { lines = [], folderOf, mountOptions = 'ro' }: LocalFiles): string[] {
  return [
    ...['--format', 'docker', `--layers=${plan.usesLayers}`],
    ...(plan.noCache ? ['--no-cache'] : []),
    ...(plan.forcePull ? ['--pull-always'] : []),
    ...(hasSeveralStages(lines) ? ['--skip-unused-stages=false'] : []),
    ...plan.volumes.flatMap((volume) =>
      volume.destinations
        .filter(isWritableAsText)
        .flatMap(({ text }) => ['-v', `${folderOf(volume)}:${text}:${mountOptions}`]),
    ),
    ...plan.buildArgs.flatMap(({ name, value, mayBeSecret }) => [
      '--build-arg',
      mayBeSecret ? name : `${name}=${value}`,
    ]),
  ]
}
