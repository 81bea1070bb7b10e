// What all steps of one build share while they are followed: what the build is lent, the notes, and the limit on work.

import type { BuildContext } from '../context/context.js'
import type { BuildDescription } from '../description.js'
import type { FinalDockerfile } from '../dockerfile/final.js'
import type { Stage } from '../dockerfile/stage.js'
import type { KeysOf } from '../neighbours/known-data.js'
import type { BaseImage } from './base-images.js'
import { ContextFiles } from './context-files.js'
import type { FileSource } from './entry.js'
import { ContextSecrets, mountableSecretsOf, secretVariablesOf } from './lent-secrets.js'
import type { SecretFiles } from './secrets.js'
import { ShellParser } from './shell/parser.js'
import type { StageState } from './stage-state.js'
import type { FileUse, ToolUse } from './uses.js'
import { type VolumeFiles, type VolumeMount, volumeFilesOf, volumeMountsOf } from './volume-mounts.js'

export interface TraceInput {
  build: BuildDescription
  dockerfile: FinalDockerfile
  context: BuildContext | undefined
  keysOf: KeysOf
  /** In place of the build context, for a platform that arranges the files itself. Its paths start with "/". */
  contextFiles?: FileSource
  /** A base image of which more is known, such as one that another build makes. */
  baseImageOf?(stage: Stage): BaseImage | undefined
}

/** The commands, their arguments and the sources of COPY, in all. */
const MOST_WORDS_FOLLOWED = 5000

export class Tracing {
  readonly parser = new ShellParser()
  readonly mounts: VolumeMount[]
  readonly contextFiles: FileSource
  readonly contextSecrets: ContextSecrets
  readonly secretVariables: ReturnType<typeof secretVariablesOf>
  readonly states = new Map<Stage, StageState>()
  readonly mountableSecrets: ReturnType<typeof mountableSecretsOf>
  readonly uses: FileUse[] = []
  readonly tools: ToolUse[] = []
  readonly #keysOf: KeysOf
  readonly #volumeFiles = new Map<VolumeMount, VolumeFiles | undefined>()
  #room = MOST_WORDS_FOLLOWED
  #roots = 0

  constructor({ build, context, keysOf, contextFiles }: TraceInput) {
    const own = new ContextFiles(build, context, keysOf)
    this.mounts = volumeMountsOf(build.volumes)
    this.contextFiles = contextFiles ?? own
    this.contextSecrets = new ContextSecrets(build, keysOf, own, (path) => own.isExcluded(path))
    this.secretVariables = secretVariablesOf(build)
    this.mountableSecrets = mountableSecretsOf(build)
    this.#keysOf = keysOf
  }

  get isExhausted(): boolean {
    return this.#room < 0 || this.parser.isExhausted
  }

  /** False once the limit is passed. */
  spend(words: number): boolean {
    this.#room -= words
    return this.#room >= 0
  }

  /** Holding a path against each of many secret files is work too. */
  spendOnSecrets({ all }: SecretFiles): void {
    this.spend(all.length >> 2)
  }

  /** A name for a folder that is not known, and that differs from every other such name. */
  unknownRoot(variable: string): string {
    return `$${variable.slice(0, 40)}#${++this.#roots}`
  }

  filesOf(mount: VolumeMount): VolumeFiles | undefined {
    if (!this.#volumeFiles.has(mount)) this.#volumeFiles.set(mount, volumeFilesOf(mount, this.#keysOf))
    return this.#volumeFiles.get(mount)
  }
}
