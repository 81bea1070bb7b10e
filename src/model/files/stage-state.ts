// A stage between two steps: its files, its secrets, and what ARG, ENV, WORKDIR and USER have set.

import { pairsOf } from '../dockerfile/instruction.js'
import type { Stage } from '../dockerfile/stage.js'
import type { Stages } from '../dockerfile/stages.js'
import type { Step } from '../dockerfile/steps.js'
import { Variables } from '../dockerfile/variables.js'
import { expand, textIfKnown } from '../dockerfile/words.js'
import type { BaseImage } from './base-images.js'
import { FileSystem } from './file-system.js'
import { isAbsolute } from './paths.js'
import { type Secret, type SecretFile, SecretFiles } from './secrets.js'
import { type Argument, joined, pathOf } from './shell/words.js'
import type { Tracing } from './tracing.js'

export class StageState {
  readonly stage: Stage
  readonly parent: StageState | undefined
  readonly variables: Variables
  readonly secrets: SecretFiles
  files: FileSystem
  workdir: string
  /** Undefined where it is not known. */
  user: string | undefined
  /** The words that SHELL puts before a command. */
  shell: string[] | undefined
  /** The last CMD and ENTRYPOINT. */
  readonly start: { CMD?: Step; ENTRYPOINT?: Step }
  /** Those of this stage's own layers. */
  readonly layerSecrets = new Set<SecretFile>()
  /** For each secret build argument, the first step of this stage that records its value. */
  readonly recordedSecrets = new Map<Secret, Step>()
  readonly #home: string
  readonly #tracing: Tracing
  readonly #secretArgs = new Map<string, Secret>()
  #unrecordedArgs: Secret[] = []
  /** Undefined for a variable that an ENV has cleared of its secret. */
  readonly #secretEnv = new Map<string, Secret | undefined>()

  constructor(stage: Stage, start: StageState | BaseImage, run: Stages, tracing: Tracing) {
    const parent = start instanceof StageState ? start : undefined
    this.stage = stage
    this.parent = parent
    this.variables = new Variables(run.given, run.heading, parent?.variables)
    this.secrets = new SecretFiles(parent?.secrets.all)
    this.files = start instanceof StageState ? start.files : FileSystem.of(start.files)
    this.workdir = start.workdir
    this.user = start.user
    this.shell = parent?.shell
    this.start = { ...parent?.start }
    this.#home = start instanceof StageState ? start.#home : start.home
    this.#tracing = tracing
  }

  /** What a RUN finds in its environment. */
  readonly variable = (name: string): Argument => {
    const { text, isKnown, isHidden } = this.variables.lookup(name)
    const secret = this.#secretIn(name)
    // A secret's value must not reach a path, which messages show.
    if (isKnown && !secret) return { text }
    if (secret || isHidden || text !== '') return { text: undefined, secret }
    const root = name === 'HOME' ? this.#home : `$${name}`
    return { text: root, hasUnknownRoot: !isAbsolute(root) }
  }

  #secretIn(name: string): Secret | undefined {
    for (let state: StageState | undefined = this; state; state = state.parent)
      if (state.#secretEnv.has(name)) return state.#secretEnv.get(name)
    return this.#tracing.secretVariables.env.get(name) ?? this.#secretArgs.get(name)
  }

  #secretInText(text: string): Secret | undefined {
    let found: Secret | undefined
    if (text.includes('$'))
      expand(text, (name) => {
        found ??= this.#secretIn(name)
        return this.variables.lookup(name)
      })
    return found
  }

  /** The path in a word of a COPY or a WORKDIR. */
  pathOf(word: string): string | undefined {
    const [start = '', name] = /^\$\{(\w+)\}|^\$(\w+)/.exec(word)?.filter(Boolean) ?? []
    const rest = { text: textIfKnown(this.variables.expand(word.slice(start.length))) }
    const value =
      name && !this.variables.declares(name)
        ? joined(this.variable(name), rest)
        : { text: textIfKnown(this.variables.expand(word)) }
    return this.#secretInText(word) ? undefined : pathOf(value, this.workdir)
  }

  /** Takes in any step but for what it does to files. */
  read(step: Step): void {
    const { keyword, rest, args } = step
    if (keyword === 'ARG') for (const { text } of args) this.#declare(text)
    else if (keyword === 'ENV' && !step.env)
      for (const [name, value] of pairsOf(step)) this.#secretEnv.set(name, this.#record(value, step))
    else if (keyword === 'LABEL') this.#record(rest.text, step)
    else if (keyword === 'RUN') for (const secret of this.#unrecordedArgs.splice(0)) this.#recordSecret(secret, step)
    else if (keyword === 'USER') this.user = textIfKnown(this.variables.expand(rest.text))
    else if (keyword === 'SHELL') this.shell = args.map(({ text }) => text)
    else if (keyword === 'CMD' || keyword === 'ENTRYPOINT') this.start[keyword] = step
    else if (keyword === 'WORKDIR') {
      this.workdir = this.pathOf(rest.text) ?? this.#tracing.unknownRoot('PWD')
      this.files = this.files.withFolder(this.workdir)
    }
    this.variables.read(step)
  }

  #declare(word: string): void {
    const [name = ''] = word.split('=', 1)
    const secret = this.#tracing.secretVariables.buildArgs.get(name) ?? this.#secretInText(word)
    if (!secret) return
    this.#secretArgs.set(name, secret)
    this.#unrecordedArgs.push(secret)
  }

  #record(text: string, step: Step): Secret | undefined {
    const secret = this.#secretInText(text)
    if (secret) this.#recordSecret(secret, step)
    return secret
  }

  #recordSecret(secret: Secret, step: Step): void {
    if (!this.recordedSecrets.has(secret)) this.recordedSecrets.set(secret, step)
  }

  /** After a step that makes a layer. */
  commitLayer(): void {
    for (const file of this.secrets.all) this.layerSecrets.add(file)
  }
}
