import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { connect } from 'node:tls'
import { vi } from 'vitest'
import { exchange } from '../../scripts/https.js'
import { checkInputs } from '../../src/repository/check-inputs.js'

export const CLI = resolve('dist/cli.js')

/** The global set-up removes the parent of these folders. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(process.env.BUILDGATE_SCRATCH ?? tmpdir(), 'case-'))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
    )
  }
  return folder
}

export const run = (program, args, options = {}) =>
  spawnSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 28, ...options })
export const buildgate = (args, options = {}) => run(process.execPath, [CLI, ...args], options)
export const has = (program) => run('sh', ['-c', `command -v ${program}`]).status === 0

/** Returns stdout, and throws with all the output where the program fails. */
export function must(program, args, options = {}) {
  const { status, stdout, stderr, error } = run(program, args, options)
  if (status !== 0) throw new Error(`${program} ${args.join(' ')}: ${error ?? ''}${stdout}${stderr}`)
  return stdout
}

/** Runs a program without blocking, for tests that serve it from their own process. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options)
  const result = { child, stdout: '', stderr: '', status: undefined, done: undefined }
  child.stdout.on('data', (chunk) => {
    result.stdout += chunk
  })
  child.stderr.on('data', (chunk) => {
    result.stderr += chunk
  })
  if (options.input !== undefined) child.stdin.end(options.input)
  result.done = new Promise((done) => child.on('close', (status) => done(Object.assign(result, { status }))))
  return result
}

export const startBuildgate = (args, options = {}) => start(process.execPath, [CLI, ...args], options)
export const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 25 })

/** `check` on one text, in this process. */
export const checkText = (text, options = {}) =>
  checkInputs([{ file: '-', isNamed: true }], { stdin: Buffer.from(text), now: Date.now(), ...options }).report()

export async function serve(flags = [], { certs = scratch(), ...options } = {}) {
  const running = startBuildgate(['serve', '--port=0', `--cert-dir=${certs}`, ...flags], options)
  const logs = () =>
    running.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  await until(() => running.status !== undefined || logs().some(({ msg }) => msg === 'listening'))
  if (running.status !== undefined) throw new Error(running.stderr)
  const { host, port } = logs().find(({ msg }) => msg === 'listening')
  const tls = () => ({ host, port, ca: readFileSync(join(certs, 'ca.crt')) })
  const call = async (path, body, more = {}) => {
    const answer = await exchange({ ...tls(), path, ...more }, body)
    return { ...answer, response: answer.text.startsWith('{') && JSON.parse(answer.text).response }
  }
  const kill = () => {
    running.child.kill('SIGKILL')
    return running.done
  }
  return { running, port, certs, logs, tls, call, kill, [Symbol.asyncDispose]: kill }
}

export const requestHead = (length) =>
  `POST /validate HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\ncontent-length: ${length}\r\n\r\n`

/** A TLS connection to a server, on which `text` has been sent. */
export async function opened(server, text) {
  const socket = connect(server.tls())
  socket.on('error', () => {})
  await once(socket, 'secureConnect')
  await new Promise((written) => socket.write(text, written))
  return socket
}

let generation = 0

/** Writes files as the kubelet does: into a new folder, to which it then swaps the `..data` link. */
export function project(folder, files) {
  const version = `..2026_01_01_00_00_00.${++generation}`
  const previous = existsSync(join(folder, '..data')) && readlinkSync(join(folder, '..data'))
  mkdirSync(join(folder, version), { recursive: true })
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, version, name)), { recursive: true })
    writeFileSync(join(folder, version, name), content)
  }
  symlinkSync(version, join(folder, '..data_tmp'))
  renameSync(join(folder, '..data_tmp'), join(folder, '..data'))
  for (const [name] of Object.keys(files).map((path) => path.split('/'))) {
    symlinkSync(`..data/${name}`, join(folder, '..link'))
    renameSync(join(folder, '..link'), join(folder, name))
  }
  if (previous) rmSync(join(folder, previous), { recursive: true })
  return folder
}

/** Adds symbolic links, each given with its target, to a folder. */
export function withLinks(folder, links = {}) {
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(join(folder, link)), { recursive: true })
    symlinkSync(target, join(folder, link))
  }
  return folder
}
