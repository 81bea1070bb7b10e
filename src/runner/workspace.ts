// The private folder in which a build is staged. It is removed however the process ends.

import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, realpathSync } from 'node:fs'
import { constants, tmpdir } from 'node:os'
import { join } from 'node:path'
import { attempt, BuildgateError } from '../common/errors.js'
import { isWithin, realPath } from '../repository/root.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const
/** Milliseconds that the tool gets to remove its containers. */
const GRACE = 5000

/** A source image may bring folders that their owner cannot write to. `rm` is also faster than Node's own removal. */
const REMOVE = 'PATH=$PATH:/usr/bin:/bin; rm -rf "$1" || { chmod -R u+rwX "$1"; rm -rf "$1"; }'

function parentFolder(checkouts: string[]): string {
  const isUsable = (folder: string): boolean =>
    !folder.includes(':') && !checkouts.some((checkout) => isWithin(realPath(checkout), realPath(folder)))
  const parent = [tmpdir(), ...['/tmp', '/var/tmp'].filter(existsSync)].find(isUsable)
  if (parent) return parent
  throw new BuildgateError('the temporary folder lies in the source: set TMPDIR to a folder outside it')
}

export class Workspace {
  /** Only the user can enter it. */
  readonly folder: string
  readonly #children = new Set<ChildProcess>()
  readonly #watchdog: ChildProcess
  #exitCode: number | undefined

  /** The folder lies in none of `checkouts`. */
  constructor(checkouts: string[]) {
    const parent = parentFolder(checkouts)
    for (const signal of SIGNALS) process.on(signal, this.#interrupt)
    this.folder = attempt(`cannot make a folder in ${parent}`, () =>
      realpathSync(mkdtempSync(join(parent, 'buildgate-'))),
    )
    process.on('exit', this.remove)
    // After SIGKILL nothing of this process runs. A shell in a session of its own then sees its input close.
    this.#watchdog = spawn('/bin/sh', ['-c', `read -r _; ${REMOVE}`, 'sh', this.folder], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    }).on('error', () => {})
  }

  /** The child gets the signal that ends this process. */
  adopt(child: ChildProcess): void {
    this.#children.add(child)
    child.once('exit', () => {
      this.#children.delete(child)
      this.#exitIfInterrupted()
    })
  }

  readonly remove = (): void => {
    if (existsSync(this.folder)) spawnSync('/bin/sh', ['-c', REMOVE, 'sh', this.folder])
  }

  close(): void {
    this.remove()
    this.#watchdog.stdin?.destroy()
    process.off('exit', this.remove)
    for (const signal of SIGNALS) process.off(signal, this.#interrupt)
  }

  readonly #interrupt = (signal: (typeof SIGNALS)[number]): void => {
    this.#exitCode ??= 128 + constants.signals[signal]
    for (const child of this.#children) child.kill(signal)
    this.remove()
    this.#exitIfInterrupted()
    setTimeout(() => {
      for (const child of this.#children) child.kill('SIGKILL')
      process.exit(this.#exitCode)
    }, GRACE)
  }

  #exitIfInterrupted(): void {
    if (this.#exitCode !== undefined && this.#children.size === 0) process.exit(this.#exitCode)
  }
}
