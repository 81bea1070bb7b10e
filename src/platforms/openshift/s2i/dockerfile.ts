// The Dockerfile that OpenShift makes of a Source build, with the cause of each line and the files that it copies.

import { posix } from 'node:path'
import type { Path } from '../../../common/path.js'
import type { BuildDescription, Input } from '../../../model/description.js'
import type { EditedLine, ResolvedValues } from '../../../model/dockerfile/edits.js'
import { inFolder } from '../../../model/files/paths.js'
import { HOOK_STAGE, hookLines } from '../builder-edits.js'
import { type OpenShiftBuild, SOURCE, STRATEGY } from '../object.js'
import type { BuilderImage } from './builder-image.js'
import { assembleUserOf, DEFAULT_BUILDER, destinationOf, SCRIPTS_LABEL, scriptsFolderOf } from './builder-image.js'
import { type Assignment, envInstruction } from './environment.js'
import { type S2iSource, SCRIPT_NAMES, type ScriptName } from './source.js'
import type { StagedInput, Staging } from './staging.js'
import { STAGED_SCRIPTS, STAGED_SOURCE, stagedInput, stagedScripts, stagedSource } from './staging.js'

export const SOURCE_STRATEGY: Path = [...STRATEGY, 'sourceStrategy']
export const SCRIPTS: Path = [...SOURCE_STRATEGY, 'scripts']

const ARTIFACTS_TAR = '/tmp/artifacts.tar'

/** What the object does not say. An analysis knows a part of it, and a real build all. */
export interface S2iFacts {
  source?: S2iSource
  builder?: BuilderImage
  keysOf?(input: Input): string[] | undefined
  /** Without it, the builder image keeps its written name, and the strategy's variables have no values. */
  values?: ResolvedValues
  /** The scripts that an http or file URL in `scripts` gave. By default, all three. */
  downloaded?: ScriptName[]
  /** The last output image, if it could be pulled. Only an incremental build uses it. */
  previousImage?: string
}

export interface S2iLine extends EditedLine {
  /** The field that brought the line about. */
  cause: Path
  /** The script that the line runs. */
  script?: ScriptName
}

export interface S2iDockerfile extends Staging {
  lines: S2iLine[]
  /** Where the source lies in the image. */
  sourceFolder: string
  /** Where each script lies in the image. */
  scriptPaths: Record<ScriptName, string>
}

interface SourceBuild {
  build: BuildDescription
  openshift: OpenShiftBuild
}

const line = (text: string, cause = SOURCE_STRATEGY, script?: ScriptName): S2iLine => ({
  text,
  origin: 'builder',
  cause,
  script,
})

const oneLine = (text: string): string => text.replaceAll('\n', '\\n')

function labelLine({ build, openshift }: SourceBuild, scriptsUrl: string): S2iLine {
  const labels = [
    ['io.openshift.s2i.build.image', build.baseImage?.value ?? ''],
    ...(openshift.spec.output?.imageLabels ?? []).map(({ name = '', value = '' }) => [name, value]),
    ...(scriptsUrl ? [[SCRIPTS_LABEL, scriptsUrl]] : []),
  ]
  return line(`LABEL ${labels.map((pair) => pair.map((part) => JSON.stringify(part)).join('=')).join(' ')}`)
}

function envLine({ name, namespace, env, source: { git } }: BuildDescription, { source, values }: S2iFacts): S2iLine {
  const ofGit = { SOURCE: git?.uri.value, REFERENCE: git?.ref.value, COMMIT: git?.commit.value }
  const assignments: Assignment[] = [
    ...(source?.environment.entries ?? []),
    { name: 'OPENSHIFT_BUILD_NAME', value: name },
    { name: 'OPENSHIFT_BUILD_NAMESPACE', value: namespace },
    ...Object.entries(ofGit).flatMap(([key, value]) => (value ? { name: `OPENSHIFT_BUILD_${key}`, value } : [])),
    ...env.map((variable) => ({ name: variable.name, value: values?.env(variable) ?? '' })),
  ]
  return { ...line(envInstruction(assignments), [...SOURCE_STRATEGY, 'env']), env }
}

/** A plain `rm` of each Secret's files and of their links, which fails if one is gone. */
function deletionLines(inputs: StagedInput[]): S2iLine[] {
  const files = inputs.flatMap(({ input, destination, dataFolder, keys = [] }) =>
    input.type === 'Secret'
      ? [dataFolder, ''].flatMap((folder) => keys.map((key) => posix.join(destination, folder, key)))
      : [],
  )
  return files.length > 0 ? [line(`RUN rm ${files.join(' && rm ')}`, [...SOURCE, 'secrets'])] : []
}

function cachedStage(image: string, script: string, isOwn: boolean, user: string): S2iLine[] {
  const cause = [...SOURCE_STRATEGY, 'incremental']
  const install = ['USER root', `COPY ${STAGED_SCRIPTS}/save-artifacts ${script}`, `RUN chown ${user}:0 ${script}`]
  const save = `RUN if [ -s ${script} ]; then ${script} > ${ARTIFACTS_TAR}; else touch ${ARTIFACTS_TAR}; fi`
  const before = [`FROM ${image} as cached`, ...(isOwn ? install : []), `USER ${user}`]
  return [...before.map((text) => line(text, cause)), line(save, cause, 'save-artifacts')]
}

export function s2iDockerfile(subject: SourceBuild, facts: S2iFacts = {}): S2iDockerfile {
  const { build, openshift } = subject
  const { source, builder = DEFAULT_BUILDER, values, downloaded = [...SCRIPT_NAMES] } = facts
  const { scripts: scriptsUrl = '', incremental } = openshift.strategy?.options ?? {}
  const [destination, user] = [destinationOf(builder), assembleUserOf(builder)]
  const [scriptsFolder, sourceFolder] = [posix.join(destination, 'scripts'), posix.join(destination, 'src')]

  const scripts = stagedScripts(scriptsUrl, source, downloaded)
  const inputs = build.source.inputs.map((input, index) => stagedInput(input, index, facts.keysOf?.(input)))
  const isOwn = (name: ScriptName): boolean => scripts.some((script) => script.name === name)
  const imageFolder = scriptsFolderOf(builder, scriptsUrl)
  const pathOf = (name: ScriptName): string => oneLine(inFolder(isOwn(name) ? scriptsFolder : imageFolder, name))
  const scriptPaths = { assemble: pathOf('assemble'), run: pathOf('run'), 'save-artifacts': pathOf('save-artifacts') }

  const previous = incremental ? facts.previousImage : undefined
  const copies: [from: string, to: string, cause?: Path][] = [[STAGED_SOURCE, sourceFolder, SOURCE]]
  if (scripts.length > 0) copies.unshift([STAGED_SCRIPTS, scriptsFolder])
  if (previous) copies.unshift([`--from=cached ${ARTIFACTS_TAR}`, ARTIFACTS_TAR])
  for (const { staged, destination, input } of inputs) copies.push([staged, oneLine(destination), input.path])
  const artifacts = posix.join(destination, 'artifacts')
  const unpack = `RUN if [ -s ${ARTIFACTS_TAR} ]; then mkdir -p ${artifacts}; tar -xf ${ARTIFACTS_TAR} -C ${artifacts}; fi && rm ${ARTIFACTS_TAR}`

  const { baseImage, postCommit } = build
  const image = (baseImage && values?.image(baseImage)) ?? baseImage?.value
  const lines = [
    ...(previous ? cachedStage(previous, scriptPaths['save-artifacts'], isOwn('save-artifacts'), user) : []),
    line(`FROM ${image}${postCommit ? ` as ${HOOK_STAGE}` : ''}`, baseImage?.path),
    labelLine(subject, scriptsUrl),
    envLine(build, facts),
    line('USER root'),
    ...copies.map(([from, to, cause]) => line(`COPY ${from} ${to}`, cause)),
    line(`RUN chown -R ${user}:0 ${copies.map(([, to]) => to).join(' ')}`),
    line(`USER ${user}`),
    ...(previous ? [line(unpack)] : []),
    line(`RUN ${scriptPaths.assemble}`, SOURCE_STRATEGY, 'assemble'),
    ...deletionLines(inputs),
    line(`CMD ${scriptPaths.run}`, SOURCE_STRATEGY, 'run'),
    ...(postCommit ? hookLines(postCommit.value, HOOK_STAGE).map((hook) => ({ ...hook, cause: postCommit.path })) : []),
  ]
  return { lines, scripts, source: source && stagedSource(source, scripts), inputs, sourceFolder, scriptPaths }
}
