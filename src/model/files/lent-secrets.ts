// The secrets that a build is given: its Secret volumes, its input Secrets, and the variables that hold a credential.

import { isCredential } from '../../common/credentials.js'
import { rooted } from '../context/context.js'
import { isGlob } from '../context/glob.js'
import type { BuildDescription, Variable } from '../description.js'
import { MOST_INPUTS } from '../limits.js'
import type { KeysOf } from '../neighbours/known-data.js'
import type { FileSource } from './entry.js'
import { folderOf, inFolder, nameOf } from './paths.js'
import { ANY_KEY, isPublicFile, type Secret, type SecretFile, type SecretMatch, secretsMatching } from './secrets.js'
import type { VolumeFiles, VolumeMount } from './volume-mounts.js'

const MOST_KEYS = 5

/** A value wins over `valueFrom`. */
export const isFromSecret = ({ value, valueFrom }: Variable): boolean => !value && valueFrom?.kind === 'Secret'

/** The model and two rules ask about each variable, which may be long. */
const searched = new WeakMap<Variable, boolean>()

export function holdsCredential(variable: Variable): boolean {
  const holds = searched.get(variable) ?? (!variable.isFilledIn && isCredential(variable.name, variable.value))
  searched.set(variable, holds)
  return holds
}

export const isSecretVariable = (variable: Variable): boolean => isFromSecret(variable) || holdsCredential(variable)
/** Only a platform that fills a build argument in reads its Secret. */
export const isSecretArgument = (variable: Variable): boolean =>
  variable.isFilledIn ? variable.valueFrom?.kind === 'Secret' : holdsCredential(variable)

/** By the variable's name. A build argument counts only in a stage that declares it. */
export function secretVariablesOf({
  env,
  buildArgs,
}: BuildDescription): Record<'env' | 'buildArgs', Map<string, Secret>> {
  const mapOf = (type: 'env' | 'buildArg', list: Variable[]): Map<string, Secret> =>
    new Map(list.map((variable) => [variable.name, { source: { type, variable } }]))
  return {
    env: mapOf('env', env.filter(isSecretVariable)),
    buildArgs: mapOf('buildArg', buildArgs.filter(isSecretArgument)),
  }
}

export function isSecretVolume({ volume: { content, source } }: VolumeMount): boolean {
  if (content?.type !== 'CSI') return content?.type === 'Secret'
  return source.csi?.volumeAttributes?.sharedConfigMap === undefined
}

const secretNames = (named: string[] = [ANY_KEY]): string[] =>
  named.filter((name) => !isPublicFile(name)).slice(0, MOST_KEYS)

/** The secrets that a path or a pattern takes from a volume. */
export function secretsInVolume(mount: VolumeMount, files: VolumeFiles | undefined, pattern: string): SecretMatch[] {
  if (!isSecretVolume(mount) || isPublicFile(nameOf(pattern))) return []
  const fileAt = (path: string): SecretFile => ({ source: { type: 'volume', mount, path }, path })
  const name = pattern.slice(mount.folder.length + 1)
  const isInside = pattern.startsWith(`${mount.folder}/`)
  if (isInside && (files ? !isGlob(name) && files.has(name) : name !== ANY_KEY))
    return [{ file: fileAt(pattern), match: pattern, rest: '' }]
  const all = secretNames(files?.named).map((key) => fileAt(inFolder(mount.folder, key)))
  return secretsMatching(all, pattern, true)
}

/** By its id, each secret that `RUN --mount=type=secret` can get. */
export function mountableSecretsOf({ volumes }: BuildDescription): Map<string, Secret> {
  const secrets = new Map<string, Secret>()
  for (const volume of volumes)
    for (const { id, file } of volume.secretMounts ?? []) {
      const mount = { name: volume.name, folder: folderOf(file), path: [...volume.path, 'name'], volume }
      if (isSecretVolume(mount) && !isPublicFile(nameOf(file)))
        secrets.set(id, { source: { type: 'volume', mount, path: file } })
    }
  return secrets
}

/** The input Secrets, as files of the context. */
export class ContextSecrets {
  readonly #files: SecretFile[]
  readonly #context: FileSource
  readonly #isExcluded: (path: string) => boolean

  constructor(
    { source }: BuildDescription,
    keysOf: KeysOf,
    context: FileSource,
    isExcluded: (path: string) => boolean,
  ) {
    this.#context = context
    this.#isExcluded = isExcluded
    const inputs = source.inputs.slice(0, MOST_INPUTS).filter(({ type }) => type === 'Secret')
    this.#files = inputs.flatMap((input) =>
      secretNames(keysOf(input.type, input.name)?.named).map((key) => ({
        source: { type: 'input', input } as const,
        path: inFolder(rooted(input.folder), key),
      })),
    )
  }

  /** Those that the source of a COPY takes. */
  matching(pattern: string): SecretMatch[] {
    const found = secretsMatching(this.#files, pattern)
    // A name beside a Secret of unknown keys is taken for one of them, unless something else is known to give it.
    const beside = this.#files.filter(
      (file) => file.path === inFolder(folderOf(pattern), ANY_KEY) && !found.some((match) => match.file === file),
    )
    const { kind, origin } = beside.length > 0 ? this.#context.at(pattern) : { kind: 'absent', origin: undefined }
    const mayBeKey = kind === 'unknown' && !origin && !isPublicFile(nameOf(pattern))
    return [...found, ...(mayBeKey ? beside.map((file) => ({ file, match: pattern, rest: '' })) : [])].filter(
      ({ file }) => !this.#isExcluded(nameOf(file.path) === ANY_KEY ? folderOf(file.path) : file.path),
    )
  }
}
