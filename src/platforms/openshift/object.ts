// A BuildConfig or Build as OpenShift holds it: decoded, and with its defaults.
import type { Path } from '../../common/path.js'
import type * as Api from '../../generated/api.js'
import { isBuild, isBuildConfig } from '../../generated/validators.js'
import { cleanPath } from '../../model/unix-path.js'
import type { DecodeFaults } from '../decoder.js'
import { decode } from './decode.js'

export const BUILD_GROUP = 'build.openshift.io'
export const BUILD_API_VERSION = `${BUILD_GROUP}/v1`

export type BuildKind = 'BuildConfig' | 'Build'

export const isBuildKind = (kind: unknown): kind is BuildKind => kind === 'BuildConfig' || kind === 'Build'

export const STRATEGY_TYPES = ['Docker', 'Source', 'Custom', 'JenkinsPipeline'] as const
export type StrategyType = (typeof STRATEGY_TYPES)[number]

export const STRATEGY_KEYS = {
  Docker: 'dockerStrategy',
  Source: 'sourceStrategy',
  Custom: 'customStrategy',
  JenkinsPipeline: 'jenkinsPipelineStrategy',
} as const

/** The fields of all four strategies; each has some of them. */
type StrategyOptions = Api.DockerBuildStrategy &
  Api.SourceBuildStrategy &
  Api.CustomBuildStrategy &
  Api.JenkinsPipelineBuildStrategy

export interface Strategy {
  type: StrategyType
  path: Path
  options: StrategyOptions
  /** `options.from`, with its defaults. */
  from: Api.ObjectReference | undefined
  /** Clean, and from the context folder. */
  dockerfilePath: string
}

export interface OpenShiftBuild extends DecodeFaults {
  kind: BuildKind
  apiVersion: string | undefined
  metadata: Api.ObjectMeta
  spec: Api.BuildConfigSpec & Api.BuildSpec
  /** `spec.source`, with its defaults. */
  source: Api.BuildSource

  /** Every strategy that is set. OpenShift wants one. */
  strategies: Strategy[]
  strategy: Strategy | undefined
  /** `spec.output.to`, with its defaults. */
  output: Api.ObjectReference | undefined
}

export const SOURCE: Path = ['spec', 'source']
export const STRATEGY: Path = ['spec', 'strategy']
export const OUTPUT: Path = ['spec', 'output']
export const POST_COMMIT: Path = ['spec', 'postCommit']
export const DOCKERFILE: Path = [...SOURCE, 'dockerfile']
export const GIT: Path = [...SOURCE, 'git']
export const GIT_URI: Path = [...GIT, 'uri']
export const PROXIES = ['httpProxy', 'httpsProxy'] as const

const latestOf = (stream: Api.ObjectReference): Api.ObjectReference => ({
  ...stream,
  kind: 'ImageStreamTag',
  name: `${stream.name ?? ''}:latest`,
})

function strategyFrom(type: StrategyType, from: Api.ObjectReference | undefined): Api.ObjectReference | undefined {
  if (!from && (type === 'Docker' || type === 'JenkinsPipeline')) return undefined
  if (from?.kind === 'ImageStream') return latestOf(from)
  return from?.kind ? from : { ...from, kind: 'ImageStreamTag' }
}

function strategiesOf(written: Api.BuildStrategy = {}): Strategy[] {
  const strategies: Strategy[] = []
  for (const type of STRATEGY_TYPES) {
    const key = STRATEGY_KEYS[type]
    const implied = type === 'Docker' && written.type === 'Docker' ? {} : undefined
    const options: StrategyOptions | undefined = written[key] ?? implied
    if (!options) continue
    const file = cleanPath(options.dockerfilePath ?? '')
    strategies.push({
      type,
      path: ['spec', 'strategy', key],
      options,
      from: strategyFrom(type, options.from),
      dockerfilePath: file === '.' ? 'Dockerfile' : file,
    })
  }
  return strategies
}

export function decodeObject(raw: unknown, kind: BuildKind): OpenShiftBuild {
  const { value, unknownFields, mistyped } =
    kind === 'Build' ? decode(raw, kind, isBuild) : decode(raw, kind, isBuildConfig)
  const { apiVersion, metadata = {}, spec = {} } = value
  const { source = {}, output: { to } = {} } = spec
  const strategies = strategiesOf(spec.strategy)
  return {
    kind,
    apiVersion,
    metadata,
    spec,
    source: source.type === 'Binary' && !source.binary ? { ...source, binary: {} } : source,

    strategies,
    strategy: strategies[0],
    output: to && (!to.kind || to.kind === 'ImageStream') ? latestOf(to) : to,
    unknownFields,
    mistyped,
  }
}

export const takesVolumes = (strategy: Strategy | undefined): strategy is Strategy =>
  strategy?.type === 'Docker' || strategy?.type === 'Source'

/** Jenkins runs a pipeline; the controller makes a pod for all else. */
export const hasPod = ({ strategy }: OpenShiftBuild): boolean => strategy?.type !== 'JenkinsPipeline'

/** The URI, if OpenShift's own builder clones it. Jenkins and a custom builder have their own ways. */
export const clonedUri = ({ source, strategy }: OpenShiftBuild): string | undefined =>
  takesVolumes(strategy) ? source.git?.uri : undefined

/** The names that a build answers to: its own and, for a Build, its BuildConfig's. */
export function namesOf({ kind, metadata }: OpenShiftBuild): string[] {
  const key = 'openshift.io/build-config.name'
  const owner = metadata.ownerReferences?.find((reference) => reference.kind === 'BuildConfig')?.name
  const config = kind === 'Build' ? (owner ?? metadata.annotations?.[key] ?? metadata.labels?.[key]) : undefined
  return [metadata.name || (metadata.generateName ?? ''), ...(config ? [config] : [])]
}
