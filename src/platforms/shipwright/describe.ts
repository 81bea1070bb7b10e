// A Shipwright Build or BuildRun as a description that belongs to no platform.

import { coveredBy, type Path } from '../../common/path.js'
import type { BuildDescription, Builder, ImageField, SourceDescription } from '../../model/description.js'
import type { BuildahCall } from './buildah-call.js'
import type { ShipwrightKind } from './kinds.js'
import { BUILD_NAME, decodeShipwrightObject, itemsOf } from './object.js'
import { buildArgsOf, dockerfileOf, imageParameter, strategyPath } from './parameters.js'
import { type Knowledge, resolve, type ShipwrightBuild } from './resolve.js'
import { secretUsesOf, volumesOf } from './volumes.js'

const FIELD_NAMES = {
  gitUri: 'git.url',
  dockerfilePath: 'the dockerfile parameter',
  buildArgs: 'the build-args parameter',
  volumes: 'volumes',
}

function maySupply({ secrets, hasSsh }: BuildahCall, { isSsh, id }: { isSsh: boolean; id: string }): boolean {
  if (isSsh) return hasSsh
  return !secrets || (secrets.length > 0 && !id) || secrets.some((secret) => secret.id === id)
}

const builderOf = ({ strategy }: ShipwrightBuild): Builder => ({
  title: strategy?.title ?? 'The strategy',
  keepsHeredocs: true,
  hasKnownBuildah: false,
  secretMountRemedy: (mount) =>
    strategy?.buildah && !maySupply(strategy.buildah, mount)
      ? `Use a strategy whose step mounts the Secret and passes it to buildah with ${mount.isSsh ? '--ssh' : '--secret, under this id'}.`
      : undefined,
  volumeRemedy: ({ name, secretName, folder }) =>
    `add {name: ${name}, secret: {secretName: ${secretName}}} to volumes, with a strategy that passes that volume to buildah at ${folder}`,
  uploadRemedy: 'Commit it, or give the source the type Local if only `shp build upload` starts the build.',
  takesConversions: false,
})

/** A run that names a Build builds the same Dockerfile, which is judged once, unless it sets one of these. */
const changesDockerfile = ({ specs }: ShipwrightBuild): boolean =>
  itemsOf(specs, 'paramValues').some(({ name }) => /^(dockerfile|target|build-args)$/.test(name ?? ''))

function sourceOf(build: ShipwrightBuild, pulled: ImageField[]): SourceDescription {
  const { definition, named, run } = build
  const {
    type,
    git,
    ociArtifact,
    contextDir = '',
  } = (definition ?? (changesDockerfile(build) ? named : undefined))?.source ?? {}
  const at = (...steps: Path): Path => (definition ? [...definition.path, 'source', ...steps] : BUILD_NAME)
  const isUpload = type === 'Local' || run?.source?.type === 'Local'
  const isCloned = type === 'Git' && git !== undefined && !isUpload
  const { url = '', revision = '' } = git ?? {}
  const isCommit = /^[0-9a-f]{7,40}$/.test(revision)
  const bundle = ociArtifact?.image
    ? [{ value: ociArtifact.image, path: at('ociArtifact', 'image'), isPullSpec: true }]
    : []
  return {
    git: isCloned
      ? {
          uri: { value: url, path: at('git', 'url') },
          ref: { value: isCommit ? '' : revision, path: at('git', 'revision') },
          commit: { value: isCommit ? revision : '', path: at('git', 'revision') },
        }
      : undefined,
    isUpload,
    contextDir: { value: contextDir, path: at('contextDir') },
    inputs: [],
    images: [...bundle, ...pulled].map((image) => ({ image, aliases: [], copies: [] })),
    contextFields: () => (isCloned ? [at('type'), at('git'), at('contextDir')] : undefined),
  }
}

function describe(build: ShipwrightBuild, isUnknown: (path: Path) => boolean): BuildDescription {
  const { kind, metadata, definition, run, specs, mistyped } = build
  const name = metadata.name || (metadata.generateName ?? '')
  const buildsOwnDockerfile = definition !== undefined || changesDockerfile(build)
  const buildArgs = buildsOwnDockerfile ? buildArgsOf(build) : []
  const found = buildsOwnDockerfile ? dockerfileOf(build, buildArgs, isUnknown) : undefined
  const dockerfile = typeof found === 'object' ? found : undefined
  // These two name images in the strategies of Shipwright and Red Hat, and the webhook has only their names to go by.
  const [baseImage, builderImage] = ['runtime-stage-from', 'builder-image'].map((parameter) => {
    const image = imageParameter(build, parameter)
    return image?.path === BUILD_NAME ? undefined : image
  })
  const pushing = specs.findLast(({ output }) => output?.image)
  const imagePath = [...(pushing?.path ?? []), 'output', 'image']
  return {
    platform: 'Shipwright',
    kind,
    name,
    names: [name, ...(!definition && run?.build?.name ? [run.build.name] : [])],
    namespace: metadata.namespace ?? '',
    isDefinition: kind === 'Build',
    isWellFormed: !mistyped.some(({ path }) =>
      path.some((step) => /^(source|strategy|paramValues)$/.test(String(step))),
    ),
    strategy: { value: definition?.strategy?.name ?? '', path: strategyPath(build) },
    usesBuildah: dockerfile !== undefined,
    builder: builderOf(build),
    source: sourceOf(build, builderImage ? [builderImage] : []),
    dockerfile,
    whyUnread: typeof found === 'string' ? found : undefined,
    baseImage,
    buildArgs,
    // A strategy's step gets `env`, and the Dockerfile does not.
    env: [],
    isOneLayer: build.strategy?.buildah?.hasLayers !== true,
    postCommit: undefined,
    volumes: volumesOf(build),
    secrets: () => secretUsesOf(build),
    output: pushing && { value: pushing.output?.image ?? '', isPullSpec: true, path: imagePath, kindPath: imagePath },
    fieldNames: FIELD_NAMES,
  }
}

/** What only rules about Shipwright's own fields read. */
export interface ShipwrightParts {
  shipwright: ShipwrightBuild
}

export function decodeShipwright(
  raw: unknown,
  kind: ShipwrightKind,
  knowledge: Knowledge,
): ShipwrightParts & { raw: unknown; build: BuildDescription } {
  const isUnknown = coveredBy(knowledge.unknown)
  const shipwright = resolve(decodeShipwrightObject(raw, kind), knowledge, isUnknown)
  return { raw, shipwright, build: describe(shipwright, isUnknown) }
}
