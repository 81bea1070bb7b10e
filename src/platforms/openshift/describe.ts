// A BuildConfig or Build as a description that belongs to no platform.

import type { Path } from '../../common/path.js'
import type * as Api from '../../generated/api.js'
import type { ObjectReference } from '../../generated/api.js'
import type {
  BuildDescription,
  DataKind,
  DockerfileSource,
  ImageField,
  Input,
  SecretUse,
  SourceDescription,
  SourceImage,
  Variable,
} from '../../model/description.js'
import { cleanPath } from '../../model/unix-path.js'
import type { DecodeFaults } from '../decoder.js'
import { BUILDER } from './builder.js'
import { editAsBuilder, hookCommand } from './builder-edits.js'
import type { NamedObject } from './controller-mounts.js'
import { namedObjects } from './controller-mounts.js'
import type { PlannedVolume } from './mount-plan.js'
import { planMounts } from './mount-plan.js'
import type { BuildKind, OpenShiftBuild, Strategy } from './object.js'
import {
  DOCKERFILE,
  decodeObject,
  GIT,
  GIT_URI,
  namesOf,
  OUTPUT,
  POST_COMMIT,
  SOURCE,
  STRATEGY,
  takesVolumes,
} from './object.js'
import { secretUses } from './secret-uses.js'
import type { Trigger } from './triggers.js'
import { triggersOf } from './triggers.js'

const FIELD_NAMES = {
  gitUri: 'git.uri',
  dockerfilePath: 'dockerfilePath',
  buildArgs: 'dockerStrategy.buildArgs',
  volumes: 'dockerStrategy.volumes',
}
const SOURCE_FIELD_NAMES = { ...FIELD_NAMES, volumes: 'sourceStrategy.volumes' }

const GIT_REF = [...GIT, 'ref']
const GIT_COMMIT = ['spec', 'revision', 'git', 'commit']
const CONTEXT_DIR = [...SOURCE, 'contextDir']
const OUTPUT_FIELDS = { path: [...OUTPUT, 'to', 'name'], kindPath: [...OUTPUT, 'to', 'kind'] }
const CONTEXT_FIELDS: Path[] = ['type', 'git', 'binary', 'contextDir', 'secrets', 'configMaps', 'images'].map((key) => [
  ...SOURCE,
  key,
])

const imageField = ({ kind, name = '' }: ObjectReference, path: Path): ImageField => ({
  value: name,
  path,
  isPullSpec: kind === 'DockerImage',
})

function variablesOf(strategy: Strategy | undefined, list: 'env' | 'buildArgs'): Variable[] {
  const variables = strategy?.options[list]?.map(({ name = '', value = '', valueFrom }, index): Variable => {
    const path = [...strategy.path, list, index]
    const selector = valueFrom?.secretKeyRef ?? valueFrom?.configMapKeyRef
    const kind = valueFrom?.secretKeyRef ? 'Secret' : 'ConfigMap'
    return {
      name,
      value,
      path,
      valuePath: [...path, 'value'],
      hasValueFrom: valueFrom !== undefined,
      valueFrom: selector && { kind, name: selector.name ?? '', key: selector.key ?? '' },
      isOptional: selector?.optional,
    }
  })
  return variables ?? []
}

function inputsOf({ secrets = [], configMaps = [] }: Api.BuildSource): Input[] {
  const input = (type: DataKind, path: Path, name = '', destinationDir = ''): Input => ({
    path: [...SOURCE, ...path],
    type,
    name,
    destinationDir,
    folder: cleanPath(`./${destinationDir}`),
  })
  return [
    ...secrets.map((item, index) => input('Secret', ['secrets', index], item.secret?.name, item.destinationDir)),
    ...configMaps.map((item, index) =>
      input('ConfigMap', ['configMaps', index], item.configMap?.name, item.destinationDir),
    ),
  ]
}

function sourceImagesOf({ images = [] }: Api.BuildSource): SourceImage[] {
  return images.map(({ from = {}, as: aliases = [], paths = [] }, index) => {
    const at = [...SOURCE, 'images', index]
    const copies = paths.map(({ sourcePath = '', destinationDir = '' }, item) => ({
      sourcePath: { value: sourcePath, path: [...at, 'paths', item, 'sourcePath'] },
      destinationDir: { value: destinationDir, path: [...at, 'paths', item, 'destinationDir'] },
    }))
    return { image: imageField(from, [...at, 'from', 'name']), aliases, copies }
  })
}

function sourceOf({ source, spec, strategy }: OpenShiftBuild): SourceDescription {
  const { git, binary, type = '', contextDir = '' } = source
  const [inputs, images] = [inputsOf(source), sourceImagesOf(source)]
  return {
    git: git && {
      uri: { value: git.uri ?? '', path: GIT_URI },
      ref: { value: git.ref ?? '', path: GIT_REF },
      commit: { value: spec.revision?.git?.commit ?? '', path: GIT_COMMIT },
    },
    isUpload: binary !== undefined,
    contextDir: { value: contextDir, path: CONTEXT_DIR },
    inputs,
    images,
    contextFields: () =>
      strategy?.type === 'Custom' || binary || /binary/i.test(type)
        ? undefined
        : CONTEXT_FIELDS.concat(
            inputs.map(({ path }) => [...path, 'destinationDir']),
            images.flatMap(({ copies }) => copies.map(({ destinationDir }) => destinationDir.path)),
          ),
  }
}

function dockerfileOf({ source, strategy }: OpenShiftBuild): DockerfileSource | undefined {
  if (strategy?.type !== 'Docker') return undefined
  return {
    file: { value: strategy.dockerfilePath, path: [...strategy.path, 'dockerfilePath'] },
    inline: source.dockerfile === undefined ? undefined : { value: source.dockerfile, path: DOCKERFILE },
    edit: editAsBuilder,
  }
}

function describe(openshift: OpenShiftBuild, volumes: PlannedVolume[], secrets: () => SecretUse[]): BuildDescription {
  const { kind, metadata, spec, strategy, strategies, output, mistyped } = openshift
  const [names, hook] = [namesOf(openshift), hookCommand(spec.postCommit)]
  return {
    platform: 'OpenShift',
    kind,
    name: names[0] ?? '',
    names,
    namespace: metadata.namespace ?? '',
    isDefinition: kind === 'BuildConfig',
    isWellFormed:
      strategies.length === 1 && !mistyped.some(({ path }) => path[1] === 'source' || path[1] === 'strategy'),
    strategy: { value: strategy?.type ?? '', path: STRATEGY },
    usesBuildah: takesVolumes(strategy),
    builder: BUILDER,
    source: sourceOf(openshift),
    dockerfile: dockerfileOf(openshift),
    baseImage: strategy?.from && imageField(strategy.from, [...strategy.path, 'from', 'name']),
    buildArgs: variablesOf(strategy, 'buildArgs'),
    env: variablesOf(strategy, 'env'),
    isOneLayer: strategy?.type === 'Source' || /^SkipLayers/.test(strategy?.options.imageOptimizationPolicy ?? ''),
    postCommit: hook ? { value: hook, path: POST_COMMIT } : undefined,
    volumes,
    secrets,
    output: output && { value: output.name ?? '', isPullSpec: output.kind === 'DockerImage', ...OUTPUT_FIELDS },
    fieldNames: strategy?.type === 'Source' ? SOURCE_FIELD_NAMES : FIELD_NAMES,
  }
}

/** What only rules about OpenShift's own fields read. */
export interface OpenShiftParts extends DecodeFaults {
  /** The BuildConfig or Build, with its defaults. */
  openshift: OpenShiftBuild
  /** The volumes, each with its place in the build pod. */
  mountPlan: PlannedVolume[]
  objects: NamedObject[]
  triggers: Trigger[]
}

export interface DecodedOpenShiftBuild extends OpenShiftParts {
  raw: unknown
  build: BuildDescription
}

export function decodeOpenShift(raw: unknown, kind: BuildKind): DecodedOpenShiftBuild {
  const openshift = decodeObject(raw, kind)
  const { unknownFields, mistyped } = openshift
  const [mountPlan, objects] = [planMounts(openshift), namedObjects(openshift)]
  const build = describe(openshift, mountPlan, () => secretUses(openshift, objects, raw))
  return { raw, build, openshift, mountPlan, objects, triggers: triggersOf(openshift), unknownFields, mistyped }
}
