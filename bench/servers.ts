// The contending servers, each on the first core, and wrk on the second.
import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { type Answer, exchange } from '../scripts/https.js'
import { reservePort } from '../scripts/ports.js'
import { tool } from '../scripts/tools.js'
import { type JsonRecord, recordOf } from '../src/common/json.js'
import { CLEAN_ENV, CLI, execute, expectThat, type Run } from './measure.js'

const running = new Set<ChildProcess>()
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL')
})

export class Server {
  readonly ca: Buffer
  readonly #child: ChildProcess
  readonly #port: number
  readonly #route: string
  #complaints = ''

  constructor(command: string[], port: number, ca: Buffer, route: string, env = {}) {
    this.ca = ca
    this.#port = port
    this.#route = route
    // The log goes through a pipe, as in a container.
    const reader = spawn('taskset', ['-c', '1', 'cat'], { stdio: ['pipe', 'ignore', 'ignore'] })
    this.#child = spawn('taskset', ['-c', '0', ...command], {
      env: { ...CLEAN_ENV, ...env },
      stdio: ['ignore', reader.stdin, 'pipe'],
    })
    reader.stdin.destroy()
    this.#child.stderr?.on('data', (chunk) => {
      this.#complaints = `${this.#complaints}${chunk}`.slice(-1000)
    })
    running.add(this.#child)
  }

  url(route = this.#route): string {
    return `https://127.0.0.1:${this.#port}${route}`
  }

  post(body: Buffer, path = this.#route): Promise<Answer> {
    return exchange({ port: this.#port, path, ca: this.ca }, body)
  }

  /** The `response` to the review in a file. */
  async ask(file: string, route?: string): Promise<JsonRecord> {
    return recordOf(JSON.parse((await this.post(readFileSync(file), route)).text).response)
  }

  /** Calls a second, and p99 in milliseconds, at 16 connections. With `variants`, NUMBER in the file counts up to that. */
  async load(file: string, seconds: number, route?: string, variants = 0): Promise<{ rate: number; p99: number }> {
    const wrk = [
      'wrk',
      '-t1',
      '-c16',
      `-d${seconds}s`,
      '-s',
      'bench/post.lua',
      this.url(route),
      '--',
      file,
      `${variants}`,
    ]
    const { stdout } = await promisify(execFile)('taskset', ['-c', '1', ...wrk])
    const { rate, p99, failures } = JSON.parse(stdout.slice(stdout.indexOf('{"rate"')))
    const isAnswered = rate > 0 && Object.values(failures).every((count) => count === 0)
    expectThat(
      isAnswered,
      `${this.url(route)} answers every ${basename(file)}: ${JSON.stringify(failures)} ${this.#complaints}`,
    )
    return { rate, p99 }
  }

  /** Calls a second over the next `count` calls, at 16 connections, their handshakes included. */
  async rateOf(file: string, count: number): Promise<number> {
    const wrk = ['wrk', '-t1', '-c16', '-d60s', '-s', 'bench/first-calls.lua', this.url(), '--', file, `${count}`]
    const { stdout } = await promisify(execFile)('taskset', ['-c', '1', ...wrk])
    const rate = Number(stdout.split('\n').at(-1))
    expectThat(rate > 0, `${this.url()} answers every ${basename(file)}: ${this.#complaints}`)
    return rate
  }

  /** In MiB. */
  memory(): { peak: number; now: number } {
    const status = readFileSync(`/proc/${this.#child.pid}/status`, 'utf8')
    const field = (name: string): number => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]) / 1024
    return { peak: field('VmHWM'), now: field('VmRSS') }
  }

  async ready(): Promise<this> {
    for (let tries = 0; !(await this.ask(peerReview('allowed')).catch(() => false)); tries++) {
      expectThat(tries < 300 && this.#child.exitCode === null, `${this.#child.spawnargs.join(' ')} starts`)
      await sleep(50)
    }
    return this
  }

  /** buildgate answers before it has listed the namespaces, but is not ready until then. */
  async untilReady(): Promise<void> {
    for (let tries = 0; (await exchange({ port: this.#port, path: '/readyz', ca: this.ca })).status !== 200; tries++) {
      expectThat(tries < 300, 'the server becomes ready')
      await sleep(50)
    }
  }

  async stop(): Promise<void> {
    running.delete(this.#child)
    if (this.#child.kill('SIGKILL')) await once(this.#child, 'exit')
  }
}

/** They are not counted. On one core, V8 takes some ten seconds of load to finish compiling. */
export const WARM_UP_ROUNDS = 4

/** How long one round of load lasts. */
export const secondsOf = ({ isQuick }: Run): number => (isQuick ? 1 : 3)

export const REQUESTS = { allowed: 'sound BuildConfig', denied: 'doomed BuildConfig', pod: 'build pod' }

export const peerReview = (name: string): string => `bench/peers/reviews/${name}.json`

async function start(
  run: Run,
  route: string,
  command: (port: number, certs: string) => string[],
  env = {},
): Promise<Server> {
  const [port, certs] = [await reservePort(), join(run.scratch, 'certs')]
  execute([process.execPath, CLI, 'certs', 'dev', '--cert-dir', certs])
  return new Server(command(port, certs), port, readFileSync(join(certs, 'ca.crt')), route, env).ready()
}

function shippedNodeOptions(): string {
  const value = /NODE_OPTIONS, value: (.*) }/.exec(readFileSync('deploy/base/deployment.yaml', 'utf8'))?.[1] ?? ''
  expectThat(value !== '', 'the Deployment sets NODE_OPTIONS')
  return value
}

export const startBuildgate = (run: Run, ...flags: string[]): Promise<Server> => startBuildgateWith({}, run, ...flags)

export const startBuildgateWith = (env: object, run: Run, ...flags: string[]): Promise<Server> =>
  start(
    run,
    '/validate',
    (port, certs) => [process.execPath, CLI, 'serve', `--port=${port}`, `--cert-dir=${certs}`, ...flags],
    { NODE_OPTIONS: shippedNodeOptions(), ...env },
  )

export const startFloor = (run: Run): Promise<Server> =>
  start(run, '/', (port, certs) => [process.execPath, 'bench/peers/floor.cjs', String(port), certs])

export const startOpa = (run: Run): Promise<Server> =>
  start(run, '/', (port, certs) => [
    tool('opa'),
    ...['run', '--server', '--skip-version-check', '--log-level=error', `--addr=127.0.0.1:${port}`],
    ...[`--tls-cert-file=${certs}/tls.crt`, `--tls-private-key-file=${certs}/tls.key`, 'bench/peers/rego'],
  ])
