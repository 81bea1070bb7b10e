// The files as one RUN sees them, with the volumes mounted. Its commands read and change them through this.

import type { ParsedScript } from 'unbash'
import { isGlob } from '../context/glob.js'
import type { Step } from '../dockerfile/steps.js'
import { overlaps } from '../unix-path.js'
import { type Entry, UNKNOWN_ENTRY } from './entry.js'
import type { FileSystem } from './file-system.js'
import { secretsInVolume } from './lent-secrets.js'
import { type Secret, type SecretFiles, type SecretMatch, secretsMatching } from './secrets.js'
import { type Call, takesEffect } from './shell/call.js'
import { type Argument, pathOf, plainText } from './shell/words.js'
import type { StageState } from './stage-state.js'
import { toolOf } from './tools.js'
import type { Tracing } from './tracing.js'
import type { FileUse, ScriptPlace } from './uses.js'
import { inLikelyHome, mountOver, type VolumeMount, volumeEntry } from './volume-mounts.js'

type Caller = Pick<Call, 'program' | 'flow' | 'scope'>
type Manner = Pick<FileUse, 'isRecursive' | 'needsFile'> & { followsLink?: boolean }

const DEEPEST_SCRIPTS = 3

export class RunningStep {
  readonly step: Step
  readonly #state: StageState
  readonly #tracing: Tracing
  readonly #scripts: ScriptPlace[] = []

  constructor(step: Step, state: StageState, tracing: Tracing) {
    this.step = step
    this.#state = state
    this.#tracing = tracing
  }

  get files(): FileSystem {
    return this.#state.files
  }

  get secrets(): SecretFiles {
    return this.#state.secrets
  }

  parse(script: string): ParsedScript | undefined {
    return this.#tracing.parser.parse(script)
  }

  hasRoom(words = 1): boolean {
    return this.#tracing.spend(words)
  }

  unknownRoot(name: string): string {
    return this.#tracing.unknownRoot(name)
  }

  mountOver(path: string): VolumeMount | undefined {
    return mountOver(this.#tracing.mounts, path)
  }

  follow(written: string, files = this.files): { path: string; entry: Entry } {
    const { path, entry } = this.mountOver(written) ? { path: written, entry: UNKNOWN_ENTRY } : files.follow(written)
    const mount = this.mountOver(path)
    if (isGlob(path)) return { path, entry: UNKNOWN_ENTRY }
    return { path, entry: mount ? volumeEntry(mount, this.#tracing.filesOf(mount), path) : entry }
  }

  note(call: Caller, action: FileUse['action'], given: string, manner: Manner = {}): FileUse {
    const likely = inLikelyHome(this.#tracing.mounts, given, this.#state.user)
    const { program, flow } = call
    const written = likely ?? given
    const isDecisive = flow.isDecisive && !likely
    const { followsLink = true, ...rest } = manner
    const isFollowed = followsLink || this.mountOver(written)
    const { path, entry } = isFollowed ? this.follow(written) : { path: written, entry: this.files.at(written) }
    const use = {
      ...this.useBy(program),
      ...flow,
      ...rest,
      isDecisive,
      action,
      path,
      entry,
      mount: this.mountOver(path),
    }
    this.#tracing.uses.push(use)
    return use
  }

  useBy(by: string): Pick<FileUse, 'step' | 'stage' | 'by' | 'script'> {
    return { step: this.step, stage: this.#state.stage, by, script: this.#scripts.at(-1) }
  }

  noteTool(call: Call): void {
    const { program, args, assigned, scope, flow } = call
    const { files } = this
    const variable = (name: string): Argument => assigned.get(name) ?? scope.variable(name)
    const { names = [], settingsFile = [] } = toolOf(program) ?? {}
    this.#tracing.tools.push({
      ...this.useBy(program),
      ...flow,
      args,
      folder: scope.folder,
      user: this.#state.user,
      files: { at: (path) => this.follow(path, files).entry },
      variables: new Map(['HOME', ...names].map((name) => [name, variable(name)])),
    })
    for (const word of this.#tracing.mounts.length > 0
      ? [...args, ...assigned.values(), ...settingsFile.map(variable)]
      : []) {
      const text = plainText(word)?.replace(/^-[\w.-]+=/, '')
      const path = text?.startsWith('/') && !/[\s:,]/.test(text) ? pathOf({ text }, '/') : undefined
      if (path && this.mountOver(path)) this.note({ ...call, flow: { ...flow, isDecisive: false } }, 'mention', path)
    }
  }

  /** Runs the commands of a script file, unless scripts call each other too deeply. */
  inScript(path: string, run: () => Secret | undefined): Secret | undefined {
    if (this.#scripts.length === DEEPEST_SCRIPTS) return this.loseTrack()
    this.#scripts.push({ path, entry: this.follow(path).entry, offset: 0 })
    const printed = run()
    this.#scripts.pop()
    return printed
  }

  /** Says where in the current script file the next command starts. */
  moveTo(offset: number): void {
    const script = this.#scripts.pop()
    if (script) this.#scripts.push({ ...script, offset })
  }

  secretsAt(pattern: string): SecretMatch[] {
    this.#tracing.spendOnSecrets(this.secrets)
    const over = this.mountOver(pattern)
    const mounts = over ? [over] : this.#tracing.mounts.filter(({ folder }) => overlaps(folder, pattern)).slice(0, 1)
    const lent = mounts.flatMap((mount) => secretsInVolume(mount, this.#tracing.filesOf(mount), pattern))
    return over ? lent : [...lent, ...secretsMatching(this.secrets.all, pattern, true)]
  }

  /** Gives the secret that the file holds. */
  read(call: Caller, file: Argument, needsFile: FileUse['needsFile'] = 'surely'): Secret | undefined {
    const written = pathOf(file, call.scope.folder)
    if (!written) return undefined
    const { path } = this.note(call, 'read', written, { needsFile })
    return this.secretsAt(path).find(({ rest }) => rest === '')?.file
  }

  /** Gives the path that is written to, where it is known. */
  write(call: Caller, file: Argument, manner?: Manner): string | undefined {
    const written = pathOf(file, call.scope.folder)
    return written && this.note(call, 'write', written, manner).path
  }

  /** Opens a file to write to, as a redirection does. */
  open(call: Caller, file: Argument, keepsContent: boolean): string | undefined {
    if (file.text?.startsWith('/dev/')) return undefined
    const path = this.write(call, file)
    if (!path) return this.mayChange()
    const { kind, isExecutable } = this.files.at(path)
    const isKnown = takesEffect(call) && !isGlob(path) && kind !== 'folder'
    const entry: Entry = { kind: 'file', isExecutable: kind === 'absent' ? false : isExecutable }
    this.change(path, (files) => (isKnown ? files.withFile(path, entry) : files.withUnknownAt(path)))
    if (!keepsContent) this.secrets.overwrite(path)
    return path
  }

  keepSecret(secret: Secret, by: string, to: string): void {
    if (!this.mountOver(to)) this.secrets.add(secret, { ...this.useBy(by), to })
  }

  /** Nothing changes in a volume, which is read-only. */
  change(path: string, changed: (files: FileSystem) => FileSystem): void {
    if (!this.mountOver(path)) this.#state.files = changed(this.files)
  }

  remove(call: Caller, pattern: string): void {
    this.#tracing.spendOnSecrets(this.secrets)
    this.secrets.remove(pattern)
    this.change(pattern, (files) => (takesEffect(call) ? files.without(pattern) : files.withUnknownAt(pattern)))
  }

  mayChangeAt(path: string): undefined {
    this.change(path, (files) => files.withUnknownAt(path))
  }

  /** For a program whose effect is not known. It is taken to leave secrets where they are. */
  mayChange(isReached: (path: string) => boolean = () => true): undefined {
    this.#state.files = this.files.withUnknown((path) => isReached(path) && !this.mountOver(path))
  }

  /** For commands that could not be read, and that may have removed any secret too. */
  loseTrack(): undefined {
    this.mayChange()
    this.secrets.removeAll()
  }
}
