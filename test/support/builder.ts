// Stands in for OpenShift's builder: it prepares the context, and runs real buildah.
import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { edited } from './builder-edits.js'
import { must, scratch, start } from './programs.js'

export const LIMITS = ['--ulimit=nofile=4096:4096', '--ulimit=nproc=4096:4096']
export const FORBIDDEN = 'forbidden.example.org/tools:1'

/** The context folder and its Dockerfile, or undefined where the builder itself fails. */
function prepared({ spec, files = {}, links = {}, inputs = { 'settings.xml': 'x' } }, knowsHeredocs) {
  const { contextDir = '', dockerfile, secrets = [], configMaps = [] } = spec.source
  const clone = scratch(files)
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(clone, link))
  const context = join(clone, contextDir)
  if (!existsSync(context)) return undefined
  if (dockerfile !== undefined) writeFileSync(join(context, 'Dockerfile'), dockerfile)
  const file = join(context, spec.strategy.dockerStrategy.dockerfilePath ?? 'Dockerfile')
  if (!existsSync(file) || !statSync(file).isFile()) return undefined
  writeFileSync(file, edited(readFileSync(file, 'utf8'), spec, knowsHeredocs))
  for (const { destinationDir = '' } of [...secrets, ...configMaps]) {
    mkdirSync(join(context, destinationDir), { recursive: true })
    for (const [key, text] of Object.entries(inputs)) writeFileSync(join(context, destinationDir, key), text)
  }
  return ['-f', file, context]
}

/** Gives a function that says whether a build succeeds with this buildah, with no network. */
export function builderWith(program) {
  const store = scratch()
  const command = [program, `--root=${store}/root`, `--runroot=${store}/run`, '--storage-driver=vfs']
  const buildah = (...args) => must(program, [...command.slice(1), ...args]).trim()
  // The builder parses with the library of the buildah that it embeds, which has heredocs since 1.33.
  const knowsHeredocs = Number(/ 1\.(\d+)/.exec(buildah('--version'))[1]) >= 33
  const container = buildah('from', ...LIMITS, 'scratch')
  const inside = (...words) => buildah('run', '--isolation=chroot', container, '--', '/bin/busybox', ...words)
  buildah('copy', container, '/bin/busybox', '/bin/busybox')
  inside('--install', '-s', '/bin')
  inside('mkdir', '-p', '/tmp')
  buildah('config', '--env=PATH=/bin', container)
  buildah('commit', '-q', container, 'registry.example.com/base:1')
  inside('touch', '/forbidden')
  buildah('commit', '-q', container, FORBIDDEN)

  return async (build) => {
    const where = prepared(build, knowsHeredocs)
    if (!where) return false
    const { buildArgs = [], volumes = [] } = build.spec.strategy.dockerStrategy
    const flags = [
      ...buildArgs.map(({ name, value = '' }) => `--build-arg=${name}=${value}`),
      ...volumes.flatMap(({ mounts }) =>
        mounts.map(({ destinationPath }) => `--volume=${scratch({ token: 'a' })}:${destinationPath}:ro`),
      ),
    ]
    const options = ['--isolation=chroot', '--format=docker', '--skip-unused-stages=false', '--pull-never', ...LIMITS]
    return (await start('unshare', ['--net', ...command, 'build', ...options, ...flags, ...where]).done).status === 0
  }
}
