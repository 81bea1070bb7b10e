// Runs buildah or podman. Whatever it prints is masked before anyone sees it.

import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, constants, openSync, readFileSync } from 'node:fs'
import { Socket } from 'node:net'
import { join } from 'node:path'
import { STDERR, write } from '../common/descriptors.js'
import { BuildgateError } from '../common/errors.js'
import { either } from '../common/text.js'
import { type BuildLog, LogReader } from '../model/logs/reader.js'
import { orNothing } from '../repository/checkout/or-nothing.js'
import { onPath } from '../repository/renderers/programs.js'
import { StreamMask } from './secrets/mask.js'
import type { Matcher, Pattern } from './secrets/matcher.js'
import { storageFlags } from './tool-flags.js'
import type { Workspace } from './workspace.js'

export const TOOLS = ['buildah', 'podman']

export interface Program {
  name: string
  file: string
}

/** By default the first of the two that is installed. */
export function findProgram(asked: string | undefined): Program {
  if (process.platform === 'win32') throw new BuildgateError('run needs Linux or macOS: on Windows, use WSL')
  const names = asked ? [asked] : TOOLS
  for (const name of names) {
    const file = onPath(name)
    if (file) return { name, file }
  }
  throw new BuildgateError(`run needs ${either(names)}, which is not on the PATH: install it`)
}

/** Reads the file that the tool writes for --iidfile. */
export const imageIdIn = (file: string): string =>
  orNothing(() => readFileSync(file, 'utf8').trim().replace('sha256:', '')) ?? ''

export interface ToolResult {
  succeeded: boolean
  /** The lent secrets are masked in it. */
  log: BuildLog
}

export const errorLineOf = ({ lines, errorAt = lines.length - 1, mask }: BuildLog): string =>
  mask(lines[errorAt] ?? 'it gave no reason')

export class Tool {
  /** What the user wrote after "--". */
  readonly flags: string[]
  readonly name: string
  readonly #file: string
  readonly #workspace: Workspace
  readonly #secrets: Matcher<Pattern>

  constructor({ name, file }: Program, flags: string[], workspace: Workspace, secrets: Matcher<Pattern>) {
    this.name = name
    this.flags = flags
    this.#file = file
    this.#workspace = workspace
    this.#secrets = secrets
  }

  /** The output goes to stderr as it comes. */
  run(args: string[], env = {}): Promise<ToolResult> {
    return this.#start(args, env, false)
  }

  runSilently(args: string[]): Promise<ToolResult> {
    return this.#start(args, {}, true)
  }

  #start(args: string[], env: NodeJS.ProcessEnv, isSilent: boolean): Promise<ToolResult> {
    // With one pipe for both streams, a step's errors stay next to the step.
    const child = spawn('/bin/sh', ['-c', 'exec "$@" 2>&1', 'sh', this.#file, ...args], {
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'ignore'],
    })
    return this.#follow(child, child.stdout, isSilent)
  }

  /** The configuration of an image in the tool's storage, as JSON. */
  inspect(image: string): string {
    const args = ['inspect', ...storageFlags(this.flags), '--type=image', '--', image]
    return spawnSync(this.#file, args, { encoding: 'utf8', maxBuffer: 64 << 20 }).stdout ?? ''
  }

  /** Streams an image from the tool's storage as a docker-archive, whose layers are not compressed. */
  async *archiveOf(image: string): AsyncIterable<Buffer> {
    // The tool opens /dev/stdout by name, which fails for the sockets that Node gives a child.
    const pipe = join(this.#workspace.folder, 'image')
    if (spawnSync('mkfifo', [pipe]).status !== 0)
      throw new BuildgateError('the image was built, but could not be searched: mkfifo failed')
    const reading = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK)
    const writing = openSync(pipe, 'w')
    const [command, ...target] =
      this.name === 'podman' ? ['save', image] : ['push', image, 'docker-archive:/dev/stdout']
    const args = [command ?? '', '--quiet', ...storageFlags(this.flags), ...target]
    const child = spawn(this.#file, args, { stdio: ['ignore', writing, 'pipe'] })
    closeSync(writing)
    const done = this.#follow(child, child.stderr, true)
    yield* new Socket({ fd: reading, writable: false })
    const { succeeded, log } = await done
    if (!succeeded) throw new BuildgateError(`the image was built, but could not be searched: ${errorLineOf(log)}`)
  }

  async #follow(child: ChildProcess, output: NodeJS.ReadableStream | null, isSilent: boolean): Promise<ToolResult> {
    this.#workspace.adopt(child)
    const [mask, reader] = [new StreamMask(this.#secrets), new LogReader()]
    const show = (bytes: Buffer): void => {
      if (!isSilent) write(STDERR, bytes)
      reader.write(bytes.toString())
    }
    output?.on('data', (chunk: Buffer) => show(mask.push(chunk)))
    const [status] = await once(child, 'close')
    show(mask.end())
    return { succeeded: status === 0, log: reader.end(status !== 0) }
  }
}
